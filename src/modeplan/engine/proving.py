"""Runs CP-SAT on the schedules that would beat the best one, and passes on what it learns."""

import math
import threading
from collections.abc import Callable, Mapping
from typing import NamedTuple

from ortools.sat.python import cp_model

from modeplan.analysis.instance import Option, plan_of
from modeplan.analysis.reduction import reduce
from modeplan.analysis.tracker import Tracker
from modeplan.core.errors import SolverError
from modeplan.engine.constraint_model import ConstraintModel
from modeplan.engine.energy import useful_roundings
from modeplan.engine.pricing import Prices

_POLL_SECONDS = 0.005

Suggestion = tuple[list[Option], list[int]]
"""Modes, and start times that may overload a resource."""


class Effort(NamedTuple):
    """How far one run may go. `work` is in CP-SAT's deterministic seconds."""

    workers: int
    seed: int
    work: float = math.inf
    give_up: Callable[[], bool] = lambda: False


class Outcome(NamedTuple):
    work: float = 0.0
    suggestion: Suggestion | None = None


def relax(prices: Prices, tracker: Tracker, effort: Effort) -> Outcome:
    """Choose modes under the budgets, links and energy rows: a bound, and modes that pack well."""
    model = _model(prices, tracker)
    if model is None:
        return Outcome()
    found: list[Suggestion] = []
    settings = {"linearization_level": 1, "cp_model_probing_level": 0, "symmetry_level": 0}
    work = _run(model, tracker, effort, settings, found.append)
    return Outcome(work, found[-1] if found else None)


def prove(prices: Prices, tracker: Tracker, effort: Effort) -> Outcome:
    """Look for a shorter schedule, or prove that there is none."""
    model = _model(prices, tracker)
    if model is None:
        return Outcome()
    model.respect_renewables()
    settings: dict[str, object] = {}
    return Outcome(_run(model, tracker, effort, settings, lambda s: tracker.offer(plan_of(*s))))


def _model(prices: Prices, tracker: Tracker) -> ConstraintModel | None:
    plan, bound = tracker.plan, tracker.bound
    horizon = prices.instance.horizon if plan is None else plan.makespan - 1
    instance = reduce(prices.instance, horizon) if bound <= horizon else None
    if instance is None:
        _rule_out(tracker, horizon)
    if instance is None or tracker.should_stop:
        return None
    model = ConstraintModel(instance, bound, horizon)
    model.bound_by_energy(useful_roundings(Prices(instance, bound)))
    return model


def _rule_out(tracker: Tracker, horizon: int) -> None:
    """No schedule ends by `horizon`, which is below the best one or else long enough for any."""
    if tracker.plan is not None and tracker.plan.makespan > horizon:
        tracker.raise_bound(horizon + 1)
    else:
        tracker.prove_infeasible()


def _run(
    model: ConstraintModel,
    tracker: Tracker,
    effort: Effort,
    settings: Mapping[str, object],
    on_solution: Callable[[Suggestion], object],
) -> float:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers, parameters.random_seed = effort.workers, effort.seed
    parameters.max_deterministic_time = effort.work
    parameters.catch_sigint_signal = False
    parameters.absolute_gap_limit = 0
    for name, value in settings.items():
        setattr(parameters, name, value)
    stopped, over = threading.Event(), threading.Event()

    def watch() -> None:
        # A request that comes before the solver has begun is lost, so it is repeated.
        while not over.wait(_POLL_SECONDS):
            if tracker.should_stop or effort.give_up():
                stopped.set()
                solver.stop_search()

    def on_bound(bound: float) -> None:
        # After a request to stop, CP-SAT has been known to report proofs that it does not have.
        if not stopped.is_set() and math.isfinite(bound):
            tracker.raise_bound(min(round(bound), model.horizon + 1))

    class Listener(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            on_solution(model.read(list(self.response_proto.solution)))

    solver.best_bound_callback = on_bound
    threading.Thread(target=watch, daemon=True).start()
    try:
        status = solver.solve(model.model, Listener())
    finally:
        over.set()
    if status == cp_model.MODEL_INVALID:
        raise SolverError(f"CP-SAT rejected the model: {solver.solution_info()}")
    if status == cp_model.INFEASIBLE and not stopped.is_set():
        _rule_out(tracker, model.horizon)
    elif status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        on_bound(solver.best_objective_bound)
    return float(solver.response_proto.deterministic_time)
