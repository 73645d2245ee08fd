"""One worker's search: annealing runs of growing length, each from the best schedule known."""

import time
from collections.abc import Sequence
from types import ModuleType

import numpy as np

from modeplan.analysis.instance import Plan
from modeplan.analysis.tracker import Tracker
from modeplan.core.graph import topological_order
from modeplan.engine.arrays import NEVER, Problem, flatten, new_walk
from modeplan.engine.pricing import Prices

PLACEMENTS_PER_WORK = 25_000_000
"""One unit of work takes about a second."""

_SLICE = 100_000
_FIRST_RUN = 300_000
_RUN_GROWTH = 2.5
# Temperatures, as shares of the mean duration.
_HOT, _COLD = 0.06, 0.015
_PRICE_WEIGHT = 1.0


def prepare(prices: Prices) -> Problem:
    """What all workers share. No resource is free, so a mode never wastes one for nothing."""
    weights = 0.7 * prices.load_weights + 0.3 / len(prices.load_weights)
    price = _PRICE_WEIGHT * (prices.load @ weights + 0.7 * prices.spending())
    return flatten(prices.instance, price.tolist())


class Search:
    def __init__(
        self,
        kernels: ModuleType,
        prices: Prices,
        problem: Problem,
        tracker: Tracker,
        seed: Sequence[int],
    ) -> None:
        self._kernels, self._problem, self._tracker = kernels, problem, tracker
        self._instance = prices.instance
        self._numbers = np.array([option.number for option in prices.options])
        self._walk = new_walk(self._instance, problem, seed)
        self._scale = max(float(prices.duration.mean()), 1.0)
        self._length = float(_FIRST_RUN)
        self._progress = 0.0

    @property
    def moves(self) -> int:
        return int(self._walk.state["moves"])

    def start_from(self, modes: Sequence[int], priority: Sequence[float]) -> None:
        """A mode that the reduction dropped gives way to the activity's shortest."""
        instance, first = self._instance, self._problem.first_option
        self._walk.order[:] = topological_order(instance.predecessors, priority)
        positions = [
            next((n for n, option in enumerate(options) if option.number == number), 0)
            for options, number in zip(instance.options, modes, strict=True)
        ]
        self._walk.option[:] = first[:-1] + positions
        self._kernels.restart(self._problem, self._walk, _HOT * self._scale)
        self._progress = 0.0
        self._publish()

    def run(self, work: float) -> None:
        """Go on for this much work, unless the solve ends first."""
        tracker, state = self._tracker, self._walk.state
        until = state["work"] + work * PLACEMENTS_PER_WORK
        while state["work"] < until and not tracker.should_stop:
            if self._progress >= 1:
                self._begin_run()
            temperature = self._scale * _HOT * (_COLD / _HOT) ** self._progress
            size = int(min(_SLICE, self._length / 10))
            began = time.monotonic()
            self._kernels.anneal(self._problem, self._walk, temperature, size, tracker.bound)
            self._publish()
            # The last run is hurried, so that it has cooled when the time is up.
            spent = time.monotonic() - began
            hurried = (1 - self._progress) * spent / (spent + tracker.seconds_left + 1e-9)
            self._progress += max(size / self._length, hurried)

    def _begin_run(self) -> None:
        self._length *= _RUN_GROWTH
        self._progress = 0.0
        if (plan := self._tracker.plan) is not None:
            self.start_from(plan.modes, plan.starts)

    def _publish(self) -> None:
        walk, known = self._walk, self._tracker.plan
        makespan = int(walk.state["best_makespan"])
        if makespan < (NEVER if known is None else known.makespan):
            modes = self._numbers[walk.best_option].tolist()
            self._tracker.offer(Plan(modes, walk.best_start.tolist(), makespan))
