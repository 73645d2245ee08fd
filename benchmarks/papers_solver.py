"""Solves our models with the paper's own solver, to tell a difference of model from one of solver.

That is the SCIP of OR-Tools 9.3, which needs a Python of its own: see docs/replication.md.
"""

import argparse
import json
import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from ortools.linear_solver.python.model_builder import Model

import modeplan
import public_sets
from modeplan.formats import project_file
from modeplan.runtime.machine import usable_cores
from modeplan.solving.options import Options
from modeplan.study.planning import Choices, plan_study
from modeplan.study.tasks import Case
from runs import HEADINGS, Run, figures

_CHILD = Path(__file__).with_name("papers_solver_child.py")
_TOLERANCE = 1e-4


def read_options() -> argparse.Namespace:
    arguments = public_sets.parser(__doc__)
    add = arguments.add_argument
    add("python", type=Path, help="an interpreter that has the other OR-Tools")
    add("--set", default="MMLIB50")
    add("--sample", type=int, default=24, help="the same instances as `bench --sample` takes")
    add("--method", default="fct-w-tw")
    add("--time-limit", type=float, default=300)
    return arguments.parse_args()


def sampled(options: argparse.Namespace) -> list[Case]:
    choices = Choices(Options(options.method, options.time_limit, 1), sample=options.sample)
    return [task.case for task in plan_study([options.folder / options.set], choices)[0]]


def solved(options: argparse.Namespace, case: Case) -> Run:
    """The public instances have whole durations, so makespans and bounds are whole too."""
    project, model = project_file.parse(case.project_json, case.name, ""), Model()
    if not model.import_from_mps_string(modeplan.formulate(project, options.method).to_mps()):
        sys.exit(f"{case.name}: OR-Tools could not read the model")
    child = subprocess.run(
        [options.python, _CHILD, str(options.time_limit)],
        input=model.export_to_proto().SerializeToString(),
        stdout=subprocess.PIPE,
        check=True,
    )
    makespan, bound, seconds = json.loads(child.stdout)
    run = Run(makespan and round(makespan), math.ceil(bound - _TOLERANCE), seconds)
    print(case.name, *run, file=sys.stderr, flush=True)
    return run


def main() -> int:
    options = read_options()
    cases, known = sampled(options), public_sets.published(options.folder, options.set)
    with ThreadPoolExecutor(usable_cores()) as pool:
        results = pool.map(partial(solved, options), cases)
        runs = {case.name: run for case, run in zip(cases, results, strict=True)}
    print(f"| Runs | {HEADINGS} |", "|--:|--:|--:|--:|--:|", sep="\n")
    print(f"| {len(runs)} | {figures(runs, public_sets.best_known(known))} |")
    wrong = [
        name
        for name, run in runs.items()
        if name in known and public_sets.contradicts(run.makespan, run.bound, known[name])
    ]
    for name in wrong:
        print(f"{name} contradicts its known bounds", file=sys.stderr)
    return int(bool(wrong))


if __name__ == "__main__":
    sys.exit(main())
