"""Solves the small PSPLIB sets, and the infeasible part of j30, against the published optima."""

import sys
from statistics import fmean

import modeplan
import public_sets
from modeplan.engine.run import warm_up


def main() -> int:
    arguments = public_sets.parser(__doc__)
    arguments.add_argument("--time-limit", type=float, default=10)
    options = arguments.parse_args()
    warm_up()
    print("| Set | Instances | As published | Proved | Contradictions | Mean (s) | Longest (s) |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    passed = True
    for name in ("c15", "j20", "m2", "m4", "m5", "j30"):
        bounds = public_sets.published(options.folder, name)
        runs = [
            (modeplan.solve(modeplan.read(path), time_limit=options.time_limit), bounds[path.name])
            for path in public_sets.instances(options.folder / name)
            if name != "j30" or bounds[path.name].infeasible
        ]
        right = sum(r.status != "unknown" and r.makespan == bound.upper for r, bound in runs)
        proved = sum(result.status in ("optimal", "infeasible") for result, _ in runs)
        wrong = sum(public_sets.contradicts(r.makespan, r.lower_bound, b) for r, b in runs)
        seconds = [result.runtime for result, _ in runs]
        print(
            f"| {name + ', infeasible' * (name == 'j30')} | {len(runs)} | {right} | {proved} "
            f"| {wrong} | {fmean(seconds):.3f} | {max(seconds):.2f} |",
            flush=True,
        )
        passed &= right == len(runs) and proved >= 0.98 * len(runs) and not wrong
    return int(not passed)


if __name__ == "__main__":
    sys.exit(main())
