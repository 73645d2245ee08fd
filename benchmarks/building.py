"""Times the building of the study's ten models on one instance, up to the solver's own input."""

import argparse
import time
from pathlib import Path

import modeplan
from modeplan.formulations.building import Request, build
from modeplan.formulations.methods import STUDY_METHODS, VARIANTS


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("instance", type=Path)
    project = modeplan.read(arguments.parse_args().instance)
    build(Request(modeplan.generate(3), VARIANTS["see"])).program.proto()  # Pays for the imports.
    print("| Method | Variables | Constraints | Non-zeros | Built in (s) |\n|---|--:|--:|--:|--:|")
    for method in STUDY_METHODS:
        began = time.perf_counter()
        program = build(Request(project, VARIANTS[method])).program
        program.proto()
        seconds, size = time.perf_counter() - began, program.size
        print(
            f"| `{method}` | {size.variables:,} | {size.constraints:,} | {size.nonzeros:,} "
            f"| {seconds:.2f} |"
        )


if __name__ == "__main__":
    main()
