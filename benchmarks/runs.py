"""One timed solve by modeplan or by PyJobShop, and the figures of many."""

import math
import time
from collections.abc import Mapping
from dataclasses import replace
from statistics import fmean, geometric_mean
from typing import Any, NamedTuple

import modeplan
from modeplan.study.bounds import Bound
from public_sets import Case

HEADINGS = "Scheduled | Proved | Above best known | Own gap"


class Run(NamedTuple):
    """An infinite bound is a proof that there is no schedule."""

    makespan: float | None
    bound: float
    seconds: float

    @property
    def is_proved(self) -> bool:
        return self.bound in (self.makespan, math.inf)


class Figures(NamedTuple):
    scheduled: int
    proved: int
    deviation: float
    gap: float

    def __str__(self) -> str:
        return f"{self.scheduled} | {self.proved} | {self.deviation:.2%} | {self.gap:.2%}"


Runs = dict[str, dict[str, Run]]


def run_modeplan(case: Case, seconds: float, seed: int, **options: Any) -> Run:
    project = case.project()
    began = time.perf_counter()
    result = modeplan.solve(project, time_limit=seconds, seed=seed, **options)
    bound = math.inf if result.lower_bound is None else float(result.lower_bound)
    makespan = None if result.makespan is None else float(result.makespan)
    return Run(makespan, bound, time.perf_counter() - began)


def run_pyjobshop(case: Case, seconds: float, seed: int, workers: int) -> Run:
    """It takes whole numbers only, so fractional durations reach it in thousandths."""
    import pyjobshop

    data = pyjobshop.read(case.path, "patterson" if case.path.suffix == ".rcp" else "psplib")
    scale = 1000 if case.is_fractional else 1
    if case.is_fractional:
        ours = [mode for activity in case.project().activities for mode in activity.modes]
        source, *theirs, sink = data.modes
        pairs = zip(theirs, ours, strict=True)
        modes = [replace(mode, duration=round(own.duration * scale)) for mode, own in pairs]
        data = data.replace(modes=[source, *modes, sink])
    began = time.perf_counter()
    result = pyjobshop.solve(data, time_limit=seconds, num_workers=workers, random_seed=seed)
    makespan = result.objective / scale if math.isfinite(result.objective) else None
    is_infeasible = result.status == pyjobshop.SolveStatus.INFEASIBLE
    bound = math.inf if is_infeasible else result.lower_bound / scale
    return Run(makespan, bound, time.perf_counter() - began)


def found_by(runs: Runs) -> dict[str, Bound]:
    """What the solvers show between them, for data with no published bounds."""
    columns = {name: [own[name] for own in runs.values()] for name in next(iter(runs.values()))}
    return {
        name: Bound(
            max(run.bound for run in column),
            min((run.makespan for run in column if run.makespan), default=None),
        )
        for name, column in columns.items()
    }


def figures(runs: Mapping[str, Run], best: Mapping[str, float]) -> Figures:
    """A run with neither a schedule nor a proof has a gap of 100%, and no deviation."""
    found = {name: run.makespan for name, run in runs.items() if run.makespan}
    deviations = [makespan / best[name] - 1 for name, makespan in found.items() if name in best]
    gaps = [
        1 - run.bound / run.makespan if run.makespan else 1 - run.is_proved for run in runs.values()
    ]
    proved = sum(run.is_proved for run in runs.values())
    return Figures(len(found), proved, fmean(deviations or [math.nan]), fmean(gaps))


def time_to_proof(runs: Mapping[str, Run], others: Mapping[str, Run]) -> str:
    """As a share of the others' time: the geometric mean over what both prove."""
    both = [name for name, run in runs.items() if run.is_proved and others[name].is_proved]
    ratios = [runs[name].seconds / others[name].seconds for name in both]
    return f"{geometric_mean(ratios):.2f}" if ratios else ""
