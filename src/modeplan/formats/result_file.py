"""Reads and writes results as JSON. Keys that a reader does not know are passed over."""

from typing import Any, Literal

from msgspec import Struct

from modeplan.core.errors import located
from modeplan.core.numbers import Number, exact_time
from modeplan.core.project import Project
from modeplan.core.result import Assignment, ModelSize, Result, Status, StopReason
from modeplan.formats import exact_json
from modeplan.formats.exact_json import JsonNumber

VERSION = 1


class _Row(Struct):
    activity: str
    mode: str
    start: JsonNumber
    end: JsonNumber


class _ResultFile(Struct):
    """All but the schedule is optional, so that other tools' schedules can be checked."""

    schedule: list[_Row] | None
    version: Literal[1] = 1
    status: Status = "unknown"
    makespan: JsonNumber | None = None
    lower_bound: JsonNumber | None = None
    method: str = ""
    runtime: float = 0.0
    stopped: StopReason | None = None
    model_size: ModelSize | None = None
    notices: tuple[str, ...] = ()
    explanation: tuple[str, ...] = ()


def parse(text: str, source: str, project: Project | None) -> Result:
    file = exact_json.load(text, source, _ResultFile, VERSION)
    rows = []
    for n, row in enumerate(file.schedule or ()):
        with located(f"{source}, schedule[{n}]"):
            rows.append(Assignment(row.activity, row.mode, row.start.value, row.end.value))
    with located(source):
        return Result(
            status=file.status,
            makespan=_time(file.makespan, "the makespan"),
            lower_bound=_time(file.lower_bound, "the lower bound"),
            method=file.method,
            runtime=file.runtime,
            schedule=None if file.schedule is None else tuple(rows),
            stopped=file.stopped,
            model_size=file.model_size,
            notices=file.notices,
            explanation=file.explanation,
            project=project,
        )


def document(result: Result) -> dict[str, Any]:
    rows = (
        None if result.schedule is None else [_row(row, result.project) for row in result.schedule]
    )
    return {
        "version": VERSION,
        "status": result.status,
        "makespan": result.makespan,
        "lower_bound": result.lower_bound,
        "method": result.method,
        "runtime": round(result.runtime, 4),
        "stopped": result.stopped,
        "model_size": result.model_size,
        "notices": result.notices,
        "explanation": result.explanation,
        "schedule": rows,
    }


def _row(row: Assignment, project: Project | None) -> dict[str, Any]:
    if project is None or project.calendar is None or row.activity not in project.positions:
        return dict(vars(row))
    dates = project.calendar.dates(row.start, row.end, project.activity(row.activity).release)
    return vars(row) | dict(zip(("start_date", "end_date"), dates, strict=False))


def _time(number: JsonNumber | None, what: str) -> Number | None:
    return None if number is None else exact_time(number.value, what)
