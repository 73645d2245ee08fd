"""Counts the MIP solvers' false proofs on very large and very small numbers, left unscaled."""

import argparse
import random
import sys
from collections import Counter
from contextlib import suppress
from pathlib import Path

import modeplan
from modeplan.core.numbers import Number
from modeplan.formulations.methods import Settings
from modeplan.formulations.mip import backends
from modeplan.formulations.mip.outcome import Outcome

sys.path.append(str(Path(__file__).parent.parent / "tests"))
from magnitudes import trial
from mip_backends import USABLE_BACKENDS
from oracle import optimum

_EXPONENTS = [range(-8, -6), range(-6, -1), range(2, 5), range(5, 7), range(7, 9)]
_SECONDS = 5
_TOLERANCE = 1e-6


def is_false(outcome: Outcome, best: Number) -> bool:
    if outcome.ending in ("optimal", "stopped"):
        return outcome.bound - _TOLERANCE * max(1, outcome.bound) > best
    return outcome.ending == "infeasible"


def false_proofs(exponents: range, count: int) -> Counter[str]:
    """By back end, on that many projects that have a schedule."""
    wrong: Counter[str] = Counter()
    seeds = random.Random(exponents.start)
    while count:
        project, method, _ = trial(seeds.getrandbits(32), exponents=exponents)
        if (best := optimum(project)) is None:
            continue
        try:
            model = modeplan.formulate(project, method).model.export_model()
        except modeplan.InputError:  # Its numbers pass what any formulation accepts.
            continue
        count -= 1
        for backend in USABLE_BACKENDS:
            with suppress(modeplan.SolverError):  # A failure proves nothing, rightly or wrongly.
                wrong[backend] += is_false(backends.run(model, Settings(backend, _SECONDS)), best)
    return wrong


if __name__ == "__main__":
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--count", type=int, default=400, help="projects a row")
    options = arguments.parse_args()
    print("| Powers of ten |", " | ".join(USABLE_BACKENDS), "|")
    print("|---|" + "--:|" * len(USABLE_BACKENDS))
    for exponents in _EXPONENTS:
        wrong = false_proofs(exponents, options.count)
        counts = " | ".join(str(wrong[backend]) for backend in USABLE_BACKENDS)
        print(f"| {exponents[0]} to {exponents[-1]} | {counts} |", flush=True)
