"""Published bounds: PSPLIB's lists of results, and CSV files of `instance,lower,upper,status`."""

import csv
import io
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from modeplan.core.errors import InputError, located
from modeplan.core.numbers import Number, exact
from modeplan.formats.files import decode, read_bytes

_LIST_NAME = re.compile(r"(\w+?)(opt|hrs|lb)(\.[ms]m)", re.IGNORECASE)
_PSPLIB_INFEASIBLE = 16384


class Bound(NamedTuple):
    lower: Number | None
    upper: Number | None
    infeasible: bool = False


def is_result_list(path: Path) -> bool:
    """Whether this is one of PSPLIB's lists, such as `j20opt.mm`, and not an instance."""
    return bool(_LIST_NAME.fullmatch(path.name)) and b"PRECEDENCE" not in read_bytes(path).upper()


def read_bounds(paths: Iterable[Path]) -> dict[str, Bound]:
    """By instance file name. A folder stands for the CSV files and lists in it."""
    bounds: dict[str, Bound] = {}
    for path in paths:
        files = [path]
        if path.is_dir():
            files = sorted(p for p in path.iterdir() if p.suffix == ".csv" or is_result_list(p))
            if not files:
                raise InputError(f"{path}: no CSV file of bounds and no PSPLIB list in this folder")
        for file in files:
            text = decode(read_bytes(file), str(file), [])
            found = _from_list(text, file) if is_result_list(file) else _from_csv(text, file)
            for name, bound in found.items():
                bounds[name] = combined(bounds.get(name), bound)
    return bounds


def combined(first: Bound | None, second: Bound) -> Bound:
    if first is None:
        return second
    lowers, uppers = (
        [n for n in pair if n is not None] for pair in zip(first[:2], second[:2], strict=True)
    )
    infeasible = first.infeasible or second.infeasible
    return Bound(max(lowers, default=None), min(uppers, default=None), infeasible)


def _from_list(text: str, path: Path) -> dict[str, Bound]:
    """Rows begin with the parameter, the replicate and a makespan: optimal, or the best known."""
    name = _LIST_NAME.fullmatch(path.name)
    assert name
    prefix, proved, suffix = name[1], name[2].lower() == "opt", name[3]
    bounds = {}
    for row in re.finditer(r"^[ \t]*(\d{1,9})[ \t]+(\d{1,9})[ \t]+(\d{1,9})\s", text, re.MULTILINE):
        makespan = int(row[3])
        bound = Bound(makespan if proved else None, makespan)
        if makespan == _PSPLIB_INFEASIBLE:
            bound = Bound(None, None, infeasible=proved)
        bounds[f"{prefix}{int(row[1])}_{int(row[2])}{suffix}"] = bound
    if not bounds:
        raise InputError(f"{path}: found no rows of parameter, instance and makespan")
    return bounds


def _from_csv(text: str, path: Path) -> dict[str, Bound]:
    first_line = text.partition("\n")[0]
    reader = csv.reader(io.StringIO(text), delimiter=max(",;\t", key=first_line.count))
    heads = [head.strip().lower() for head in next(reader, [])]
    if not {"instance", "lower", "upper"} <= set(heads):
        raise InputError(f"{path}, line 1: expected the columns instance, lower and upper")
    bounds = {}
    for cells in filter(any, reader):
        with located(f"{path}, line {reader.line_num}"):
            if len(cells) != len(heads):
                raise InputError(f"expected {len(heads)} cells, but found {len(cells)}")
            row = dict(zip(heads, map(str.strip, cells), strict=True))
            lower, upper = (
                exact(row[key], key) if row[key] else None for key in ("lower", "upper")
            )
            infeasible = row.get("status", "").lower() == "infeasible"
            bounds[row["instance"]] = Bound(lower, upper, infeasible)
    return bounds
