"""Instances solved over time, and performance profiles (Dolan and Moré 2002)."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

from modeplan.report.figures import literal, new_figure, tidy_axes
from modeplan.study.store import Record
from modeplan.study.summary import Groups

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_Methods = dict[str, list[Record]]
_Curves = dict[str, list[float]]

_SHORTEST_SECONDS = 0.01
_COLOURS = (
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"),
    *("#000000", "#7f3c8d", "#8c6d31", "#999999", "#b2182b", "#66a61e"),
)
_DASHES = ("-", "--", "-.", ":")


def solved_over_time(groups: Groups) -> "Figure":
    def curves(methods: _Methods) -> tuple[_Curves, float, float]:
        times = {name: list(_times(runs).values()) for name, runs in methods.items()}
        everything = [run for runs in methods.values() for run in runs]
        limit = max(run.options.time_limit for run in everything)
        longest = max(limit if math.isfinite(limit) else 0, *(run.seconds for run in everything))
        return times, _SHORTEST_SECONDS, max(longest, 10 * _SHORTEST_SECONDS)

    return _panels(groups, curves, "Seconds")


def performance_profiles(groups: Groups) -> "Figure":
    def curves(methods: _Methods) -> tuple[_Curves, float, float]:
        times = {name: _times(runs) for name, runs in methods.items()}
        ratios = {
            name: [
                seconds / min(other.get(instance, math.inf) for other in times.values())
                for instance, seconds in own.items()
            ]
            for name, own in times.items()
        }
        return ratios, 1, 2 * max([1, *(ratio for some in ratios.values() for ratio in some)])

    return _panels(groups, curves, "Time, as a multiple of the fastest method's")


def _times(runs: list[Record]) -> dict[tuple[str, str], float]:
    """Of the runs that ended with a proof."""
    return {
        (run.instance, run.digest): max(run.seconds, _SHORTEST_SECONDS)
        for run in runs
        if run.status in ("optimal", "infeasible")
    }


def _panels(
    groups: Groups, curves: Callable[[_Methods], tuple[_Curves, float, float]], x_label: str
) -> "Figure":
    """One panel for each set. A method looks the same in all of them."""
    names = sorted({name for methods in groups.values() for name in methods})
    columns = min(3, len(groups))
    rows = math.ceil(len(groups) / columns)
    figure = new_figure(max(5.0, 3.2 * columns) + 2.2, max(3.8, 2.5 * rows + 0.6))
    lines = {}
    for number, (title, methods) in enumerate(groups.items(), 1):
        axes = figure.add_subplot(rows, columns, number)
        values, first, last = curves(methods)
        total = len({(run.instance, run.digest) for runs in methods.values() for run in runs})
        for name, some in values.items():
            shares = [100 * count / total for count in range(len(some) + 1)]
            style = names.index(name)
            (lines[name],) = axes.step(
                [first, *sorted(some), last],
                [*shares, shares[-1]],
                where="post",
                color=_COLOURS[style % len(_COLOURS)],
                linestyle=_DASHES[(style + style // len(_COLOURS)) % len(_DASHES)],
                linewidth=1.4,
            )
        axes.set(xscale="log", xlim=(first, last), ylim=(-3, 103))
        axes.set_title(f"{literal(title)}, {total} instances", fontsize=10, loc="left")
        tidy_axes(axes)
    figure.supxlabel(x_label, fontsize=10)
    figure.supylabel("Solved with proof (%)", fontsize=10)
    handles, labels = [lines[name] for name in names], list(map(literal, names))
    figure.legend(handles, labels, loc="outside right upper", frameon=False, fontsize=9)
    return figure
