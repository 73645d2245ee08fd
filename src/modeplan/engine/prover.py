"""Decides what CP-SAT tries next.

Asking for any better schedule is the quickest way to a proof, but leaves the bound where it was
if it fails. Ruling out one horizon after another from below raises the bound as it goes.
"""

from dataclasses import replace

from ortools.sat.python import cp_model

from modeplan.analysis.tracker import Tracker
from modeplan.engine.guide import Guide
from modeplan.engine.proving import Attempt, Outcome, prove, relax

_RELAXATION_WORK, _FIRST_WORK = 0.15, 0.15
# A horizon whose proof takes less work than this was too cautious a step.
_CHEAP_WORK = 0.02
_FINEST_STEP = 0.004
_PROBING = {"cp_model_probing_level": 2}
_WITH_LP = ({**_PROBING, "search_branching": cp_model.PSEUDO_COST_SEARCH}, _PROBING)
# Within this share of the best makespan, a second direct attempt comes before the slower way.
_NEAR = 0.04
# Where learning clauses can finish the proof, the LP only slows it down.
_WITHOUT_LP = {"linearization_level": 0, **_PROBING}
_MOST_ACTIVITIES_WITHOUT_LP, _WORK_WITHOUT_LP = 32, 4.0


class Prover:
    def __init__(self, guide: Guide, tracker: Tracker, workers: int, seed: int) -> None:
        self._guide, self._tracker = guide, tracker
        self._attempt = Attempt(workers, seed)
        self._work = _FIRST_WORK
        self._failures = 0
        self._step = 1

    def relax(self, most_work: float) -> Outcome:
        attempt = replace(self._attempt, workers=1, work=min(_RELAXATION_WORK, most_work))
        return relax(self._guide, self._tracker, attempt)

    def exhaust(self, most_work: float) -> Outcome:
        """One attempt, with all the work there is."""
        attempt = replace(self._attempt, work=most_work, settings=_PROBING)
        return prove(self._guide, self._tracker, attempt)

    def take_turn(self, most_work: float, from_below: bool) -> Outcome:
        """`from_below` is worthwhile only while something else looks for better schedules."""
        tracker = self._tracker
        horizon = self._next_horizon() if from_below and self._failures else None
        attempt = replace(
            self._attempt,
            seed=(self._attempt.seed + self._failures) % 2**31,
            work=min(self._work, most_work),
            horizon=horizon,
            settings=_WITH_LP[self._failures % 2] if self._failures else {},
        )
        table = self._guide.table
        if self._failures == 1 and table.instance.size <= _MOST_ACTIVITIES_WITHOUT_LP:
            work, horizon = min(_WORK_WITHOUT_LP, most_work), None
            attempt = replace(attempt, work=work, horizon=None, settings=_WITHOUT_LP)
        elif self._failures and len(table.options) == table.instance.size:  # No modes to mix.
            attempt = replace(attempt, settings=_WITHOUT_LP)
        outcome = prove(self._guide, tracker, attempt)
        if outcome.exhausted:
            self._failures += 1
            self._work *= 1.5 if self._step > 1 else 4 if self._failures == 1 else 2
            self._step = max(1, self._step // 4)
        elif horizon is not None:
            self._work = max(self._work, 6 * outcome.work)
            self._step = 2 * self._step if outcome.work < _CHEAP_WORK else self._step
        return outcome

    def _next_horizon(self) -> int | None:
        plan, bound = self._tracker.plan, self._tracker.bound
        if plan is None or (self._failures == 1 and bound >= (1 - _NEAR) * plan.makespan):
            return None
        step = self._step * max(1, int(_FINEST_STEP * bound))
        return min(bound + step - 1, (bound + plan.makespan) // 2)
