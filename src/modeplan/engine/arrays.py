"""An instance and a search's state as flat arrays, which is what the kernels read and write."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from modeplan.analysis.instance import Arc, Instance

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

NEVER = 2**62
FORWARD, BACKWARD = 0, 1
_WORD_BITS = 63
_DEEPEST_PACKING = 64
# With longer activities, a profile by events is faster than one by ticks.
_LONGEST_MEAN_DURATION_BY_TICKS = 20
_LONGEST_HORIZON_BY_TICKS = 1_000_000


class Problem(NamedTuple):
    """Options are numbered through all activities. Links exist for both directions of time.

    Renewables are packed into words as in `analysis.profile`, with a guard bit above each.
    A moment is 2·activity for its start, and one more for its end.
    """

    first_option: Ints
    duration: Ints
    demand: Ints  # option, word
    cost: Ints  # option, budget
    price: Floats  # what an option is thought to add to the makespan
    budget: Ints
    budget_unit: Floats  # one over the typical difference between an activity's costs
    capacity: Ints
    guards: Ints
    first_link: Ints  # direction, activity
    link_source: Ints  # direction, link: a moment
    link_lag: Ints
    link_to_end: Ints
    release: Ints
    deadline: Ints
    outage_span: Ints  # outage, (start, end)
    outage_demand: Ints  # outage, word
    plain: bool  # all links are finish to start, with no lag
    anchored: bool  # releases, deadlines or outages tie the schedule to the clock
    by_ticks: bool


class Profile(NamedTuple):
    """Free capacity at each tick, or from each of `times` on. `used[0]` entries are in use."""

    times: Ints
    free: Ints
    used: Ints


_SCALARS = np.dtype(
    [
        (name, np.int64)
        for name in (
            *("direction", "position", "mirror", "work", "moves"),
            *("makespan", "lateness", "prefix_makespan", "prefix_lateness"),
            *("trial_makespan", "trial_lateness", "best_makespan", "best_direction"),
        )
    ]
    + [(name, np.float64) for name in ("excess", "excess_weight", "lateness_weight")]
    + [("random", np.uint64)]
)


class Walk(NamedTuple):
    """One search: its list and modes, their schedule, a trial schedule, and the best so far."""

    state: Any  # a record of `_SCALARS`
    order: Ints
    rank: Ints  # the inverse of `order`
    option: Ints
    spent: Ints
    moment: Ints
    trial_moment: Ints
    mirror_moment: Ints  # against the direction of time, with unlimited resources
    saved_order: Ints
    key: Ints
    prefix: Profile  # holds the activities before `state.position`
    trial: Profile
    best_option: Ints
    best_start: Ints


class Packing(NamedTuple):
    """A search for options that can run together. The arrays from `candidates` on are by depth."""

    weight: Ints
    usage: Ints
    size: Floats  # the sum of an option's shares of the resources
    together: NDArray[np.bool_]  # whether the links let two options overlap
    candidates: Ints
    tried: Ints
    counts: Ints
    total: Ints
    left: Ints
    best: Ints


def new_packing(usage: Ints, capacities: Sequence[int], together: NDArray[np.bool_]) -> Packing:
    left = np.tile(np.maximum(1, ints(capacities)), (_DEEPEST_PACKING, 1))
    tried, counts, total, best = np.zeros((4, _DEEPEST_PACKING), np.int64)
    candidates = np.zeros((_DEEPEST_PACKING, len(usage)), np.int64)
    weight, size = np.zeros(len(usage), np.int64), (usage / left[0]).sum(1)
    return Packing(
        weight, usage, size, together.copy(), candidates, tried, counts, total, left, best
    )


def flatten(instance: Instance) -> Problem:
    options = [option for some in instance.options for option in some]
    packing = _fields(instance.capacities)
    cost = table_of([option.cost for option in options], len(instance.budgets))
    first_option = ints([0, *accumulate(map(len, instance.options))])
    spread = np.maximum.reduceat(cost, first_option[:-1]) - np.minimum.reduceat(
        cost, first_option[:-1]
    )
    mirrored = [
        [Arc(a.after, a.before, not a.to_end, not a.from_end, a.lag) for a in arcs]
        for arcs in instance.outgoing
    ]
    links = [[arc for arcs in side for arc in arcs] for side in (instance.incoming, mirrored)]
    duration = ints([option.duration for option in options])
    outages = instance.outages
    has_deadline = any(deadline is not None for deadline in instance.deadlines)
    return Problem(
        first_option=first_option,
        duration=duration,
        demand=table_of([option.usage for option in options], len(packing)) @ packing,
        cost=cost,
        price=np.zeros(len(options)),
        budget=ints(instance.budgets),
        budget_unit=np.maximum(1, (spread > 0).sum(0)) / np.maximum(1, spread.sum(0)),
        capacity=ints(instance.capacities) @ packing,
        guards=ints([1 << capacity.bit_length() for capacity in instance.capacities]) @ packing,
        first_link=ints([[0, *accumulate(map(len, s))] for s in (instance.incoming, mirrored)]),
        link_source=ints([[2 * arc.before + arc.from_end for arc in side] for side in links]),
        link_lag=ints([[arc.lag for arc in side] for side in links]),
        link_to_end=ints([[arc.to_end for arc in side] for side in links]),
        release=ints(instance.releases),
        deadline=ints([NEVER if due is None else min(due, NEVER) for due in instance.deadlines]),
        outage_span=table_of([(outage.start, outage.end) for outage in outages], 2),
        outage_demand=table_of([o.amount * packing[o.resource] for o in outages], packing.shape[1]),
        plain=all(arc.separates and not arc.lag for arc in instance.arcs),
        anchored=bool(outages) or any(instance.releases) or has_deadline,
        by_ticks=bool(
            packing.shape[1] == 1
            and duration.mean() <= _LONGEST_MEAN_DURATION_BY_TICKS
            and _reach(instance) <= _LONGEST_HORIZON_BY_TICKS
        ),
    )


def new_walk(instance: Instance, problem: Problem, seed: Sequence[int]) -> Walk:
    size = instance.size
    steps = _reach(instance) if problem.by_ticks else 2 * (size + len(instance.outages)) + 2

    def zeros(count: int) -> Ints:
        return np.zeros(count, np.int64)

    def profile() -> Profile:
        return Profile(zeros(steps), np.tile(problem.capacity + problem.guards, steps), zeros(1))

    state = np.zeros(1, _SCALARS)[0]
    state["best_makespan"] = NEVER
    state["random"] = random_state(seed)
    return Walk(
        state=state,
        order=zeros(size),
        rank=zeros(size),
        option=zeros(size),
        spent=zeros(len(instance.budgets)),
        moment=zeros(2 * size),
        trial_moment=zeros(2 * size),
        mirror_moment=zeros(2 * size),
        saved_order=zeros(size),
        key=zeros(size),
        prefix=profile(),
        trial=profile(),
        best_option=zeros(size),
        best_start=zeros(size),
    )


def _reach(instance: Instance) -> int:
    """No placement looks past this tick. Backwards, deadlines and outages lie within a horizon."""
    lags = sum(max(0, arc.lag) for arc in instance.arcs)
    return 2 * (instance.horizon + lags) + max(instance.longest) + 2


def _fields(capacities: Sequence[int]) -> Ints:
    """Over (resource, word): what one unit of the resource adds to the word."""
    packing = np.zeros((len(capacities), max(1, len(capacities))), np.int64)
    word = shift = 0
    for resource, capacity in enumerate(capacities):
        width = capacity.bit_length() + 1
        if shift + width > _WORD_BITS:
            word, shift = word + 1, 0
        packing[resource, word] = 1 << shift
        shift += width
    return packing[:, : word + 1]


def random_state(seed: Sequence[int]) -> int:
    return int(np.random.SeedSequence(seed).generate_state(1, np.uint64)[0])


def ints(values: Any) -> Ints:
    return np.array(values, np.int64)


def table_of(rows: Sequence[Any], columns: int) -> Ints:
    return ints(rows).reshape(len(rows), columns)
