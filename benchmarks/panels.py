"""Runs modeplan, and PyJobShop beside it, on the panels: one solve at a time, in a warm process."""

import argparse
import json
import sys
from collections.abc import Callable
from functools import partial
from itertools import product

import public_sets
from modeplan.engine.run import warm_up
from public_sets import Case
from runs import HEADINGS, Run, Runs, figures, found_by, run_modeplan, run_pyjobshop, time_to_proof


def read_options() -> argparse.Namespace:
    arguments = public_sets.parser(__doc__)
    arguments.add_argument("--panels", nargs="+", default=public_sets.PANELS)
    arguments.add_argument("--every", type=int, default=1, help="take every nth instance")
    arguments.add_argument("--fractional", action="store_true", help="jitter the durations")
    arguments.add_argument("--time-limit", type=float, nargs="+", default=[10])
    arguments.add_argument("--seed", type=int, default=0)
    arguments.add_argument("--peer-workers", type=int, nargs="*", default=[2, 8])
    arguments.add_argument("--log", type=argparse.FileType("w"), help="gets a JSON line a run")
    return arguments.parse_args()


def run_panel(options: argparse.Namespace, panel: str, seconds: float) -> Runs:
    solvers: dict[str, Callable[[Case, float, int], Run]] = {"modeplan": run_modeplan}
    for workers in options.peer_workers:
        solvers[f"PyJobShop, {workers} workers"] = partial(run_pyjobshop, workers=workers)
    runs: Runs = {name: {} for name in solvers}
    for path in public_sets.panel(options.folder, panel, options.every):
        for name, solver in solvers.items():
            run = solver(Case(path, options.fractional), seconds, options.seed)
            runs[name][path.name] = run
            if options.log:
                line = json.dumps([panel, seconds, name, path.name, *run])
                print(line, file=options.log, flush=True)
    return runs


def main() -> int:
    options, contradictions = read_options(), 0
    warm_up()
    print(f"| Panel | Limit (s) | Solver | {HEADINGS} | Our time to proof |")
    print("|---|--:|---|--:|--:|--:|--:|--:|")
    for seconds, panel in product(options.time_limit, options.panels):
        runs = run_panel(options, panel, seconds)
        ours = runs["modeplan"]
        known = (
            found_by(runs) if options.fractional else public_sets.published(options.folder, panel)
        )
        for name, run in ours.items():
            if public_sets.contradicts(run.makespan, run.bound, known[name]):
                print(f"{name} contradicts its known bounds", file=sys.stderr)
                contradictions += 1
        for name, own in runs.items():
            row = figures(own, public_sets.best_known(known))
            ratio = "" if own is ours else time_to_proof(ours, own)
            print(f"| {panel}, {len(own)} | {seconds:g} | {name} | {row} | {ratio} |", flush=True)
    return int(contradictions > 0)


if __name__ == "__main__":
    sys.exit(main())
