"""Shares the workers between search and proof, and moves effort to whichever is gaining.

One thread leads: it alternates between CP-SAT and a search of its own, in turns of growing
length. The others only search. All of them share the tracker's schedule and bound.
"""

import math
import threading
from dataclasses import dataclass
from types import ModuleType

from modeplan.analysis.instance import Instance
from modeplan.analysis.placement import place
from modeplan.analysis.tracker import Tracker
from modeplan.analysis.windows import critical_path, latest_times
from modeplan.engine import compiling
from modeplan.engine.arrays import Problem
from modeplan.engine.pricing import Prices
from modeplan.engine.search import Search, prepare

# How long CP-SAT has to close a project before Numba is imported.
_HEAD_START_SECONDS = 0.5
_POLL_SECONDS = 0.1
_OPENING_SEARCH = 0.004
_RELAXATION_WORK = 0.5
_FIRST_PROOF_WORK = 0.3
# Past these sizes CP-SAT is used only for want of any schedule.
_MOST_ACTIVITIES_TO_RELAX = 2_000
_MOST_ACTIVITIES_TO_PROVE = 500
# In the first schedule, an activity looks for gaps no further back than this many others.
_LOOK_BACK = 200


@dataclass(frozen=True)
class Brief:
    method: str
    workers: int
    seed: int
    work_limit: float | None = None


class Team:
    def __init__(self, instance: Instance, tracker: Tracker, brief: Brief) -> None:
        self.instance, self.tracker, self.brief = instance, tracker, brief
        self.prices = Prices(instance, critical_path(instance))
        self.work_left = math.inf if brief.work_limit is None else brief.work_limit
        self.provers = {"auto": max(1, brief.workers // 2), "cp-sat": brief.workers, "search": 1}[
            brief.method
        ]
        self._opening: tuple[list[int], list[int]] = [], []
        self._problem: Problem | None = None
        self._search: Search | None = None
        self._failures: list[BaseException] = []
        self._may_load = threading.Event()
        self._lock = threading.Lock()

    def run(self) -> None:
        if self.brief.method == "cp-sat":
            self._prove(self.work_left, turn=0)
        else:
            self._open()
            self._with_helpers()
        self.tracker.out_of_work = self.work_left <= 0

    @property
    def _over(self) -> bool:
        return self.tracker.should_stop or self.work_left <= 0

    def _open(self) -> None:
        """A bound and a first schedule that need neither CP-SAT nor the compiler."""
        instance = self.instance
        self.tracker.raise_bound(self.prices.bound())
        chosen = self.prices.modes()
        priority = latest_times(instance, self.tracker.bound)[0]
        self.tracker.offer(place(instance, chosen, priority, overtake=_LOOK_BACK))
        self._opening = [option.number for option in chosen], priority

    def _with_helpers(self) -> None:
        if self._over:
            return
        if self.brief.method == "search" or self.instance.size > _MOST_ACTIVITIES_TO_PROVE:
            self._may_load.set()
        for number in range(self.provers, self.brief.workers):
            threading.Thread(target=self._help, args=(number,), name="modeplan search").start()
        try:
            self._lead()
        finally:
            self.tracker.finished.set()
        if self._failures:
            raise self._failures[0]

    def _lead(self) -> None:
        if self.brief.method == "auto":
            self._alternate()
        while not self._over:
            if not self._search_for(self.work_left):
                self.tracker.finished.wait(_POLL_SECONDS)

    def _alternate(self) -> None:
        tracker, size = self.tracker, self.instance.size
        self._search_for(_OPENING_SEARCH)
        if not self._over and (size <= _MOST_ACTIVITIES_TO_RELAX or tracker.plan is None):
            self._relax()
        work, turn = _FIRST_PROOF_WORK, 0
        while not self._over:
            if size <= _MOST_ACTIVITIES_TO_PROVE or tracker.plan is None:
                work_done = self._prove(work, turn)
            else:
                work_done = work
                tracker.finished.wait(0 if compiling.loaded() else _POLL_SECONDS)
            self._search_for(work_done * self._search_share())
            work, turn = min(2 * work, work + work_done), turn + 1

    def _search_share(self) -> float:
        """Work for the leader's search, for each unit that CP-SAT has just had."""
        plan = self.tracker.plan
        gap = 0.0 if plan is None else 1 - self.tracker.bound / max(1, plan.makespan)
        alone = self.brief.workers == self.provers
        return alone + 40 * max(0.0, gap - 0.04)

    def _relax(self) -> None:
        from modeplan.engine.proving import Effort, relax

        self._start_head_start()
        work = min(_RELAXATION_WORK, self.work_left)
        outcome = relax(self.prices, self.tracker, Effort(1, self.brief.seed, work))
        self.work_left -= outcome.work
        if outcome.suggestion is not None and not self._over:
            chosen, starts = outcome.suggestion
            modes = [option.number for option in chosen]
            instance = self.instance
            self.tracker.offer(place(instance, instance.chosen(modes), starts, overtake=_LOOK_BACK))
            self._opening = modes, starts
            if self._search is not None:
                self._search.start_from(modes, starts)
            self._search_for(5 * _OPENING_SEARCH)

    def _prove(self, work: float, turn: int) -> float:
        from modeplan.engine.proving import Effort, prove

        self._start_head_start()
        seed = (self.brief.seed + turn) % 2**31
        effort = Effort(self.provers, seed, min(work, self.work_left))
        done = max(prove(self.prices, self.tracker, effort).work, 1e-3)
        self.work_left -= done
        return done

    def _start_head_start(self) -> None:
        timer = threading.Timer(_HEAD_START_SECONDS, self._may_load.set)
        timer.daemon = True
        timer.start()

    def _search_for(self, work: float) -> bool:
        """Whether the leader could search. It does not wait for the compiler."""
        if self._over or not work:
            return False
        if self._search is None:
            if (kernels := self._kernels()) is None:
                return False
            self._search = self._new_search(kernels, 0)
        work = min(work, self.work_left)
        self._search.run(work)
        self.work_left = self.work_left - work if work < math.inf else self.work_left
        return True

    def _help(self, number: int) -> None:
        try:
            while not self.tracker.should_stop:
                if (kernels := self._kernels()) is not None:
                    self._new_search(kernels, number).run(math.inf)
                self.tracker.finished.wait(_POLL_SECONDS)
        except BaseException as error:
            self._failures.append(error)
            self.tracker.finished.set()

    def _kernels(self) -> ModuleType | None:
        if self.brief.work_limit is not None:  # Repeatable, whatever is in the cache.
            return compiling.load()
        return compiling.load_if_compiled() if self._may_load.is_set() else compiling.loaded()

    def _new_search(self, kernels: ModuleType, number: int) -> Search:
        with self._lock:
            if self._problem is None:
                self._problem = prepare(self.prices)
        seed = self.brief.seed, number
        search = Search(kernels, self.prices, self._problem, self.tracker, seed)
        search.start_from(*self._opening)
        return search
