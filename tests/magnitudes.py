"""Small projects with numbers of every magnitude, to hold the MIP back ends against enumeration.

Run this file with a number of seconds and a first seed for a longer trial than the test's.
"""

import random
import sys
import time
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import count
from typing import NamedTuple

import modeplan
from mip_backends import USABLE_BACKENDS
from modeplan.formulations.methods import STUDY_METHODS
from oracle import optimum, random_project

KINDS = ("time", "renewable", "nonrenewable")
STYLES = ("round", "many digits", "near misses", "mixed")


class Trial(NamedTuple):
    project: modeplan.Project
    method: str
    strengthen: bool


def stretched(project, kind, exponent, style, rng):
    """The project with its times, or amounts of one kind, about `10**exponent` times as large."""
    factor, digits = Fraction(10) ** exponent, 10 ** rng.choice([max(1, exponent), 8])
    ids = {resource.id for resource in project.resources if resource.kind == kind}

    def changed(value):
        if not value or (style == "mixed" and rng.random() < 0.5):
            return value
        if style == "round":
            return value * factor
        if style == "near misses":
            return (value + Fraction(rng.randint(-1, 1), digits)) * factor
        return Fraction(rng.randint(value * digits // 2, value * digits), digits) * factor

    def changed_mode(mode):
        demands = {id: changed(n) if id in ids else n for id, n in mode.demands.items()}
        duration = changed(mode.duration) if kind == "time" else mode.duration
        return modeplan.Mode(mode.id, duration, demands)

    activities = [replace(a, modes=list(map(changed_mode, a.modes))) for a in project.activities]
    room = max(1, factor) if style == "mixed" else factor
    resources = [
        replace(r, capacity=r.capacity * room) if r.id in ids else r for r in project.resources
    ]
    return replace(project, activities=activities, resources=resources)


def trial(seed, method=None, exponents=range(-8, 8)):
    rng = random.Random(seed)
    method = method or rng.choice(STUDY_METHODS)
    shape = {"renewables": rng.randint(1, 2), "budgets": rng.randint(1, 2), "fractional": False}
    project = random_project(seed, rng.choice([3, 3, 4]), **shape)
    # The assignment model has a variable for each unit of a renewable.
    kinds = [kind for kind in KINDS if (method, kind) != ("mctab-ext", "renewable")]
    for kind in rng.sample(kinds, rng.randint(1, len(kinds))):
        project = stretched(project, kind, rng.choice(exponents), rng.choice(STYLES), rng)
    return Trial(project, method, rng.random() < 0.1)


def verdict(trial, backend):
    """Whether the answer is "proved", merely "sound", or "wrong"."""
    project, method, strengthen = trial
    result = modeplan.solve(
        project, method=method, backend=backend, strengthen=strengthen, time_limit=60, workers=1
    )
    best = optimum(project)
    if best is None:
        return "proved" if result.status == "infeasible" else "sound"
    if result.lower_bound is None or result.lower_bound > best:
        return "wrong"
    return "proved" if result.status == "optimal" else "sound"


def main(seconds, first_seed):
    deadline, tally = time.monotonic() + seconds, Counter()
    for seed in count(first_seed):
        for backend in USABLE_BACKENDS:
            try:
                outcome = verdict(trial(seed), backend)
            except modeplan.SolverError as error:
                outcome = f"failed: {error}"
            tally[backend, outcome] += 1
            if outcome not in ("proved", "sound"):
                print(f"seed {seed}, {backend}: {outcome}", flush=True)
        if time.monotonic() > deadline:
            return tally


if __name__ == "__main__":
    print(*sorted(main(float(sys.argv[1]), int(sys.argv[2])).items()), sep="\n")
