"""Live progress on standard error, shown only where that is a terminal."""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta

from rich.progress import BarColumn, Progress, ProgressColumn, Task, TextColumn
from rich.progress_bar import ProgressBar

from modeplan.report.terminal import new_console


class _Clock(ProgressColumn):
    """A bar that fills as the time limit runs out."""

    def render(self, task: Task) -> ProgressBar:
        return ProgressBar(total=task.total, completed=task.elapsed or 0, width=20)


@contextmanager
def solve_progress(time_limit: float | None) -> Iterator[Callable[[str], None] | None]:
    """Gives a way to say how things stand, or None if nobody is watching."""
    if not sys.stderr.isatty():
        yield None
        return
    elapsed = TextColumn("{task.elapsed:5.1f} s  {task.description}", markup=False)
    with Progress(
        _Clock(), elapsed, console=new_console(stderr=True), transient=True, redirect_stdout=False
    ) as progress:
        line = progress.add_task("starting; Ctrl-C stops with the best so far", total=time_limit)
        yield lambda text: progress.update(line, description=text)


@contextmanager
def study_progress(limits: Sequence[float]) -> Iterator[Callable[[float], None]]:
    """Gives a way to report the end of a run with this time limit.

    The time left assumes that the remaining runs use as much of their limits as those so far.
    """
    began, total, used = time.monotonic(), sum(limits), 0.0
    columns = BarColumn(), TextColumn("{task.completed}/{task.total} runs  {task.description}")
    console = new_console(stderr=True)
    with Progress(*columns, console=console, disable=not sys.stderr.isatty()) as progress:
        line = progress.add_task("", total=len(limits))

        def advance(limit: float) -> None:
            nonlocal used
            used += limit
            left = (time.monotonic() - began) * (total - used) / used
            text = f"about {timedelta(seconds=round(left))} left" if left > 0 else ""
            progress.update(line, advance=1, description=text)

        yield advance
