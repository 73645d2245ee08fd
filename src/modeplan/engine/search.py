"""One worker's search: annealing runs of growing length."""

import time
from collections.abc import Sequence
from types import ModuleType

import numpy as np

from modeplan.analysis.instance import Plan
from modeplan.analysis.tracker import Tracker
from modeplan.core.graph import topological_order
from modeplan.engine.arrays import NEVER, Problem, new_walk
from modeplan.engine.guide import Advice, Guide

PLACEMENTS_PER_WORK = 25_000_000
"""One unit of work takes about a second."""

# Between slices a thread may have to wait for the interpreter, so they must not be too short.
_LONGEST_SLICE = 500_000
_FIRST_RUN, _RUN_GROWTH = 100_000, 3.0
# Temperatures, as shares of the mean duration.
_HOT, _COLD = 0.015, 0.003
# No resource is taken to be free, so that a mode never wastes one for nothing.
_EVEN_SHARE, _COST_WEIGHT = 0.2, 0.7


class Search:
    def __init__(
        self,
        kernels: ModuleType,
        guide: Guide,
        problem: Problem,
        tracker: Tracker,
        seed: Sequence[int],
    ) -> None:
        self._kernels, self._guide, self._tracker = kernels, guide, tracker
        self._table = table = guide.table
        self._problem = problem._replace(price=problem.price.copy())
        self._numbers = np.array([option.number for option in table.options])
        self._walk = new_walk(table.instance, problem, seed)
        self._scale = max(float(table.duration.mean()), 1.0)
        self._length = max(_FIRST_RUN, 10.0 * table.instance.size**2)
        self._progress = 0.0
        self._advice: Advice | None = None

    @property
    def moves(self) -> int:
        return int(self._walk.state["moves"])

    def run(self, work: float) -> None:
        """Go on for this much work, unless the solve ends first."""
        tracker, state = self._tracker, self._walk.state
        until = state["work"] + work * PLACEMENTS_PER_WORK
        while state["work"] < until and not tracker.should_stop:
            self._take_advice()
            if self._progress >= 1:
                self._begin_run()
            temperature = self._scale * _HOT * (_COLD / _HOT) ** self._progress
            size = int(min(_LONGEST_SLICE, self._length / 4))
            began = time.monotonic()
            self._kernels.anneal(self._problem, self._walk, temperature, size, tracker.bound)
            self._publish()
            # The last run is hurried, so that it has cooled when the time is up.
            spent = time.monotonic() - began
            hurried = (1 - self._progress) * spent / (spent + tracker.seconds_left + 1e-9)
            self._progress += max(size / self._length, hurried)

    def _take_advice(self) -> None:
        advice, earlier = self._guide.advice, self._advice
        if advice is earlier or advice is None:
            return
        self._advice, table = advice, self._table
        by_duration, by_energy, by_cost = advice.prices
        even = table.duration * table.shares.sum(1) / max(1, table.shares.shape[1])
        by_time = (1 - _EVEN_SHARE) * (by_duration + by_energy) + _EVEN_SHARE * even
        self._problem.price[:] = by_time + _COST_WEIGHT * by_cost
        if earlier is None or advice.modes is not earlier.modes:
            self._start_from(advice.modes, advice.priority)

    def _begin_run(self) -> None:
        self._length *= _RUN_GROWTH
        self._progress = 0.0
        plan = self._tracker.plan
        if plan is not None and plan.makespan < self._walk.state["best_makespan"]:
            self._start_from(plan.modes, plan.starts)

    def _start_from(self, modes: Sequence[int], priority: Sequence[float]) -> None:
        """A mode that the reduction dropped gives way to the activity's shortest."""
        instance = self._table.instance
        self._walk.order[:] = topological_order(instance.predecessors, priority)
        positions = [
            next((n for n, option in enumerate(options) if option.number == number), 0)
            for options, number in zip(instance.options, modes, strict=True)
        ]
        self._walk.option[:] = self._table.first + positions
        self._kernels.restart(self._problem, self._walk, _HOT * self._scale)
        self._progress = 0.0
        self._publish()

    def _publish(self) -> None:
        walk, known = self._walk, self._tracker.plan
        makespan = int(walk.state["best_makespan"])
        if makespan < (NEVER if known is None else known.makespan):
            modes = self._numbers[walk.best_option].tolist()
            self._tracker.offer(Plan(modes, walk.best_start.tolist(), makespan))
