"""Holds the solver against enumeration, and on larger projects against a plain CP-SAT model."""

import argparse
import random
import sys
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import modeplan
from modeplan.analysis.scaling import Scaled
from modeplan.core.objectives import OBJECTIVES
from modeplan.engine.run import warm_up

sys.path.append(str(Path(__file__).parent.parent / "tests"))
from dated_oracle import disagreement
from dated_projects import dated_project
from oracle import optimum, random_project
from reference import plain_optimum, varied_project


def verdict(seed: int) -> tuple[str, str]:
    kind = "plain model" if seed % 5 == 0 else "enumeration"
    if kind == "plain model":
        scaled = Scaled(project := varied_project(seed))
        try:
            plan = plain_optimum(scaled.instance, work=0.3)
        except TimeoutError:
            return kind, "not settled by the plain model"
        best = plan and scaled.time(plan.makespan)
    else:
        project = varied_project(seed, 4) if seed % 5 > 2 else random_project(seed, extended=True)
        best = optimum(project)
    for method in ("learning", "auto"):
        result = modeplan.solve(project, method=method, workers=1 + seed % 2, time_limit=10)
        if not result.makespan == result.lower_bound == best:
            print(f"seed {seed}, {method}: {result}, not {best}", file=sys.stderr)
            return kind, "DIFFERENT"
    return kind, "infeasible" if best is None else "optimal"


def dated_verdict(seed: int) -> tuple[str, str]:
    rng, project = random.Random(seed), dated_project(seed, 3 + (seed % 4 == 0))
    objectives = rng.sample(OBJECTIVES, rng.randint(1, 3))
    method = ("auto", "learning", "cp-sat")[seed % 3]
    result = modeplan.solve(
        project, method=method, objective=objectives, workers=1 + seed % 2, time_limit=10
    )
    try:
        difference = disagreement(project, objectives, result)
    except TimeoutError:
        return "enumeration", "given up"
    if difference:
        print(f"seed {seed}, {method}, {objectives}: {difference}", file=sys.stderr)
        return "enumeration", "DIFFERENT"
    return "enumeration", result.status


def judged(judge: Callable[[int], tuple[str, str]], seed: int) -> tuple[str, str]:
    """A failure is named by its seed, and does not end the run."""
    try:
        return judge(seed)
    except modeplan.SolverError as error:
        print(f"seed {seed}: {error}", file=sys.stderr)
        return "the solver failed", "DIFFERENT"


if __name__ == "__main__":
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--first", type=int, default=0)
    arguments.add_argument("--count", type=int, default=20_000)
    arguments.add_argument("--dated", action="store_true", help="calendars, progress and so on")
    options = arguments.parse_args()
    warm_up()
    judge = dated_verdict if options.dated else verdict
    seeds = range(options.first, options.first + options.count)
    counts = Counter(judged(judge, seed) for seed in seeds)
    for (kind, outcome), count in sorted(counts.items()):
        print(f"{kind}: {count:,} {outcome}")
    sys.exit(any(outcome == "DIFFERENT" for _, outcome in counts))
