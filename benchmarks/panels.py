"""Runs modeplan, and PyJobShop beside it, on the panels: one solve at a time, in a warm process."""

import argparse
import json
import math
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import fmean, geometric_mean
from typing import NamedTuple

import modeplan
import public_sets
from modeplan.engine.run import warm_up


class Run(NamedTuple):
    makespan: float | None
    bound: float
    seconds: float

    @property
    def is_proved(self) -> bool:
        return self.makespan == self.bound


def run_modeplan(path: Path, seconds: float, seed: int) -> Run:
    project = modeplan.read(path)
    began = time.perf_counter()
    result = modeplan.solve(project, time_limit=seconds, seed=seed)
    bound = math.inf if result.lower_bound is None else result.lower_bound
    return Run(result.makespan, bound, time.perf_counter() - began)


def run_pyjobshop(workers: int, path: Path, seconds: float, seed: int) -> Run:
    import pyjobshop

    data = pyjobshop.read(path, "patterson" if path.suffix == ".rcp" else "psplib")
    began = time.perf_counter()
    result = pyjobshop.solve(data, time_limit=seconds, num_workers=workers, random_seed=seed)
    makespan = result.objective if math.isfinite(result.objective) else None
    return Run(makespan, result.lower_bound, time.perf_counter() - began)


def summary(runs: dict[str, Run], ours: dict[str, Run], best: dict[str, float]) -> str:
    """A run with no schedule has a gap of 100%, and is left out of the deviation."""
    found = {name: run for name, run in runs.items() if run.makespan}
    deviation = fmean(run.makespan / best[name] - 1 for name, run in found.items() if name in best)
    gap = fmean(1 - run.bound / run.makespan if run.makespan else 1 for run in runs.values())
    both = [name for name, run in runs.items() if run.is_proved and ours[name].is_proved]
    ratios = [ours[name].seconds / runs[name].seconds for name in both]
    ratio = f"{geometric_mean(ratios):.2f}" if ratios and runs is not ours else ""
    proved = sum(run.is_proved for run in runs.values())
    return f"{len(found)} | {proved} | {deviation:.2%} | {gap:.2%} | {ratio}"


def main() -> int:
    arguments = public_sets.parser(__doc__)
    arguments.add_argument("--panels", nargs="+", default=public_sets.PANELS)
    arguments.add_argument("--time-limit", type=float, default=10)
    arguments.add_argument("--seed", type=int, default=0)
    arguments.add_argument("--peer-workers", type=int, nargs="*", default=[2, 8])
    arguments.add_argument("--log", type=argparse.FileType("w"), help="gets a JSON line a run")
    options = arguments.parse_args()
    solvers: dict[str, Callable[[Path, float, int], Run]] = {"modeplan": run_modeplan}
    solvers |= {f"PyJobShop, {n} workers": partial(run_pyjobshop, n) for n in options.peer_workers}
    warm_up()
    print(
        "| Panel | Solver | Scheduled | Proved | Above best known | Own gap | Our time to proof |"
    )
    print("|---|---|--:|--:|--:|--:|--:|")
    contradictions = 0
    for panel in options.panels:
        bounds = public_sets.published(options.folder, panel)
        runs: dict[str, dict[str, Run]] = {name: {} for name in solvers}
        for path in public_sets.panel(options.folder, panel):
            for name, solver in solvers.items():
                runs[name][path.name] = run = solver(path, options.time_limit, options.seed)
                if options.log:
                    print(json.dumps([path.name, name, *run]), file=options.log, flush=True)
            makespan, bound, _ = runs["modeplan"][path.name]
            if public_sets.contradicts(makespan, bound, bounds[path.name]):
                print(f"{path} contradicts its published bounds", file=sys.stderr)
                contradictions += 1
        best = {name: float(bound.upper) for name, bound in bounds.items() if bound.upper}
        for name, own in runs.items():
            row = summary(own, runs["modeplan"], best)
            print(f"| {panel}, {len(own)} | {name} | {row} |", flush=True)
    return int(contradictions > 0)


if __name__ == "__main__":
    sys.exit(main())
