"""The results of a study in SQLite: one row a run, committed as the run ends."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from modeplan.core.errors import InputError
from modeplan.core.numbers import Number, tidy
from modeplan.core.result import Status
from modeplan.formats import result_file
from modeplan.solving.options import Options
from modeplan.study.bounds import Bound
from modeplan.study.tasks import Derivation, Outcome, Run, Task

SCHEMA_VERSION = 1
_APPLICATION_ID = int.from_bytes(b"mpln")

# Makespans and bounds are text, because they are exact decimals.
_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS runs (
    set_name TEXT NOT NULL,
    instance TEXT NOT NULL,
    content_hash TEXT NOT NULL,
    settings TEXT NOT NULL,
    derivation TEXT NOT NULL,
    outcome TEXT NOT NULL,
    status TEXT NOT NULL,
    makespan TEXT,
    lower_bound TEXT,
    seconds REAL NOT NULL,
    variables INTEGER,
    constraints INTEGER,
    versions TEXT NOT NULL,
    started TEXT NOT NULL,
    message TEXT NOT NULL,
    result TEXT,
    PRIMARY KEY (set_name, instance, content_hash, settings)
);
CREATE TABLE IF NOT EXISTS bounds (
    instance TEXT PRIMARY KEY,
    lower TEXT,
    upper TEXT,
    infeasible INTEGER NOT NULL
);
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {SCHEMA_VERSION};
COMMIT;
"""


@dataclass(frozen=True)
class Record:
    """A stored run, without its schedule."""

    set: str
    instance: str
    digest: str
    options: Options
    derivation: Derivation
    outcome: Outcome
    status: Status
    makespan: Number | None
    lower_bound: Number | None
    seconds: float
    variables: int | None
    constraints: int | None
    versions: str


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def keys(self) -> set[tuple[str, ...]]:
        query = "SELECT set_name, instance, content_hash, settings FROM runs"
        return set(self._connection.execute(query))

    def add(self, task: Task, run: Run) -> None:
        result = result_file.parse(run.result_json, "a run", None) if run.result_json else None
        size = result and result.model_size
        row = (
            *task.key,
            task.case.derivation,
            run.outcome,
            result.status if result else "unknown",
            _text(result.makespan if result else None),
            _text(result.lower_bound if result else None),
            run.seconds,
            size.variables if size else None,
            size.constraints if size else None,
            json.dumps(run.versions, sort_keys=True),
            run.started,
            run.message,
            run.result_json,
        )
        with self._connection:
            # Another process on the same store may have got there first.
            marks = ", ".join("?" * len(row))
            self._connection.execute(f"INSERT OR IGNORE INTO runs VALUES ({marks})", row)

    def records(self) -> list[Record]:
        rows = self._connection.execute(
            "SELECT set_name, instance, content_hash, settings, derivation, outcome, status, "
            "makespan, lower_bound, seconds, variables, constraints, versions "
            "FROM runs ORDER BY rowid"
        )
        return [
            Record(
                *row[:3],
                Options(**json.loads(row[3])),
                *row[4:7],
                *map(_number, row[7:9]),
                *row[9:],
            )  # type: ignore[call-arg]
            for row in rows
        ]

    def add_bounds(self, bounds: dict[str, Bound]) -> None:
        rows = [(name, _text(b.lower), _text(b.upper), b.infeasible) for name, b in bounds.items()]
        with self._connection:
            self._connection.executemany("INSERT OR REPLACE INTO bounds VALUES (?, ?, ?, ?)", rows)

    def bounds(self) -> dict[str, Bound]:
        rows = self._connection.execute("SELECT instance, lower, upper, infeasible FROM bounds")
        return {name: Bound(_number(a), _number(b), bool(no)) for name, a, b, no in rows}


@contextmanager
def open_store(path: Path, create: bool = False) -> Iterator[Store]:
    if not create and not path.is_file():
        raise InputError(f"{path}: no such study store")
    try:
        with closing(sqlite3.connect(path, timeout=60)) as connection:
            _prepare(connection, path, create)
            yield Store(connection)
    except sqlite3.Error as error:
        is_write_error = create and isinstance(error, sqlite3.OperationalError)
        advice = ". Stored runs are safe; mend this, and the same command resumes." * is_write_error
        raise InputError(f"{path}: {error}{advice}") from None


def _prepare(connection: sqlite3.Connection, path: Path, create: bool) -> None:
    def value(query: str) -> int:
        return int(connection.execute(query).fetchone()[0])

    if create and not value("SELECT count(*) FROM sqlite_master"):
        connection.executescript(_SCHEMA)
    if value("PRAGMA application_id") != _APPLICATION_ID:
        raise InputError(f"{path}: not a modeplan study store")
    if (version := value("PRAGMA user_version")) > SCHEMA_VERSION:
        raise InputError(
            f"{path}: the store has version {version}, but this modeplan reads up to version "
            f"{SCHEMA_VERSION}; upgrade modeplan"
        )


def _text(number: Number | None) -> str | None:
    return None if number is None else str(number)


def _number(text: str | None) -> Number | None:
    return None if text is None else tidy(Fraction(text))
