"""One run of a study: what it is, and what came of it."""

import json
from dataclasses import asdict, dataclass, field
from typing import Literal

from modeplan.core.errors import InputError, quoted
from modeplan.solving.options import ENGINE_METHODS, Options

Derivation = Literal["", "scaled", "no renewables"]
Outcome = Literal["completed", "refused", "crashed", "out of memory", "overran"]


@dataclass(frozen=True)
class Case:
    """An instance within a set. It carries its project, so that workers need no shared disk."""

    set: str
    name: str
    digest: str
    derivation: Derivation
    project_json: str = field(repr=False)


@dataclass(frozen=True)
class Task:
    case: Case
    options: Options

    @property
    def key(self) -> tuple[str, str, str, str]:
        return self.case.set, self.case.name, self.case.digest, settings_text(self.options)


@dataclass(frozen=True)
class Run:
    """`result_json` is a result file. A run that failed has none, and `message` says why."""

    outcome: Outcome
    started: str
    seconds: float
    versions: dict[str, str]
    result_json: str | None = None
    message: str = ""


def settings_text(options: Options) -> str:
    """The same text for the same settings, in every release: stores are keyed by it."""
    settings = {key: value for key, value in asdict(options).items() if value is not None}
    return json.dumps({**settings, "time_limit": float(options.time_limit)}, sort_keys=True)


def label(options: Options) -> str:
    """The method as it is written on a command line."""
    backend = "" if options.backend == "scip" else f" --backend {options.backend}"
    return options.method + backend + " --strengthen" * options.strengthen


def with_method(base: Options, text: str) -> Options:
    """Options for a label such as "fct-w-tw --strengthen". MIP options skip the default solver."""
    method, *flags = text.replace("=", " ").split() or [""]
    is_mip = method not in ENGINE_METHODS
    backend, strengthen = base.backend if is_mip else "scip", base.strengthen and is_mip
    while flags:
        match flags:
            case ["--strengthen", *flags]:
                strengthen = True
            case ["--backend", backend, *flags]:
                pass
            case _:
                raise InputError(f"in {quoted(text)}, only --strengthen and --backend B may follow")
    return Options(method, base.time_limit, base.workers, base.seed, backend, strengthen)
