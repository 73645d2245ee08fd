"""Draws quality against the time limit, from logs of panels.py."""

import json
from collections import defaultdict
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

import public_sets
from runs import Run, figures

_STYLES = [("#0072b2", "o-"), ("#d55e00", "s--"), ("#555555", "^:")]


def main() -> None:
    arguments = public_sets.parser(__doc__)
    arguments.add_argument("logs", type=Path, nargs="+")
    arguments.add_argument("-o", "--output", type=Path, required=True)
    options = arguments.parse_args()
    runs: dict[str, dict[str, dict[float, dict[str, Run]]]] = {}
    for line in (line for log in options.logs for line in log.read_text().splitlines()):
        panel, seconds, solver, name, *run = json.loads(line)
        runs.setdefault(panel, {}).setdefault(solver, defaultdict(dict))[seconds][name] = Run(*run)
    figure = Figure(figsize=(3.2 * len(runs), 5.2), layout="constrained")
    grid = figure.subplots(2, len(runs), sharex=True, squeeze=False)
    for (panel, solvers), (above, below) in zip(runs.items(), grid.T, strict=True):
        best = public_sets.best_known(public_sets.published(options.folder, panel))
        for (solver, by_limit), (colour, style) in zip(solvers.items(), _STYLES, strict=False):
            limits = sorted(by_limit)
            points = [figures(by_limit[limit], best) for limit in limits]
            above.plot(limits, [100 * p.deviation for p in points], style, c=colour, label=solver)
            below.plot(limits, [100 * p.gap for p in points], style, c=colour)
        above.set_title(panel)
        below.set(xscale="log", xlabel="Time limit (s)")
        below.set_xticks(limits, [f"{limit:g}" for limit in limits])
        below.xaxis.set_minor_locator(NullLocator())
    for axes in grid.flat:
        axes.set_ylim(bottom=min(0, axes.get_ylim()[0]))
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(axis="y", alpha=0.3)
    grid[0, 0].set_ylabel("Above best known (%)")
    grid[1, 0].set_ylabel("Own gap (%)")
    handles, labels = grid[0, 0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside upper center", ncols=3, frameon=False)
    figure.savefig(options.output, dpi=110)


if __name__ == "__main__":
    main()
