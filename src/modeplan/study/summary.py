"""A study's runs, summed up in the columns of Sayah (2023, section 5.3)."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from statistics import fmean

from modeplan.core.numbers import Number
from modeplan.formats import exact_json
from modeplan.report.table import Table
from modeplan.solving.options import Options
from modeplan.study.bounds import Bound
from modeplan.study.store import Record
from modeplan.study.tasks import label

Groups = dict[str, dict[str, list[Record]]]
"""Runs by set, then by the name of their method and settings."""

_SETTINGS: list[Callable[[Options], str]] = [
    lambda options: f"{options.time_limit:g} s",
    lambda options: f"{options.workers} worker" + "s" * (options.workers > 1),
    lambda options: f"seed {options.seed}",
]


@dataclass(frozen=True)
class Row:
    """`dz` and `dev` are in per cent. `failed` counts runs that gave no result at all."""

    set: str
    method: str
    runs: int
    feas: int
    opt: int
    best: int
    dz: float | None
    cpu: float
    vars: float | None
    cons: float | None
    infeasible: int
    failed: int
    dev: float | None
    contradictions: int
    time_limit: float
    workers: int
    seed: int


def grouped(records: Iterable[Record]) -> Groups:
    """Other settings make another group, whose name says how it differs."""
    sets: dict[str, dict[tuple[Options, str], list[Record]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for record in records:
        sets[record.set][record.options, record.derivation].append(record)
    groups: Groups = {}
    for name, runs in sets.items():
        varying = [show for show in _SETTINGS if len({show(options) for options, _ in runs}) > 1]
        is_mixed = len({derivation for _, derivation in runs}) > 1
        groups[name] = {}
        for (options, derivation), some in runs.items():
            details = [show(options) for show in varying] + [derivation or "as read"] * is_mixed
            groups[name][label(options) + f" ({', '.join(details)})" * bool(details)] = some
    return groups


def summarise(groups: Groups, bounds: Mapping[str, Bound]) -> list[Row]:
    """Within each set, ranked by Feas, then Opt, then Best."""
    rows = []
    for name, methods in groups.items():
        least = least_makespans(record for runs in methods.values() for record in runs)
        some = [_row(name, method, runs, least, bounds) for method, runs in methods.items()]
        rows += sorted(some, key=lambda row: (-row.feas, -row.opt, -row.best, row.cpu))
    return rows


def least_makespans(records: Iterable[Record]) -> dict[str, Number]:
    """By content hash."""
    least: dict[str, Number] = {}
    for record in records:
        if record.makespan is not None:
            least[record.digest] = min(record.makespan, least.get(record.digest, record.makespan))
    return least


def contradiction(record: Record, bounds: Mapping[str, Bound]) -> str:
    """How the run goes against a published bound, or nothing."""
    lower, upper, infeasible = _published(record, bounds)
    if record.makespan is not None and infeasible:
        return "found a schedule, but the instance is published as infeasible"
    if record.makespan is not None and lower is not None and record.makespan < lower:
        return f"makespan {record.makespan} is below the published lower bound {lower}"
    if upper is not None and record.status == "infeasible":
        return f"infeasible, but a makespan of {upper} is published"
    if upper is not None and record.lower_bound is not None and record.lower_bound > upper:
        return f"lower bound {record.lower_bound} is above the published makespan {upper}"
    return ""


def as_table(rows: Sequence[Row]) -> Table:
    """Columns beyond the paper's appear when they have something to say."""
    heads = {
        "set": "Set",
        "method": "Method",
        "runs": "Runs",
        "feas": "Feas",
        "opt": "Opt",
        "best": "Best",
        "dz": "Δz (%)",
        "cpu": "CPU (s)",
        "vars": "Vars",
        "cons": "Cons",
    }
    if any(row.dev is not None for row in rows):
        heads["dev"] = "Dev (%)"
    for key in ("infeasible", "failed", "contradictions"):
        if any(getattr(row, key) for row in rows):
            heads[key] = key.title()

    def cell(key: str, value: object) -> object:
        if not isinstance(value, float):
            return value
        return round(value) if key in ("vars", "cons") else round(value, 2)

    cells = [[cell(key, values[key]) for key in heads] for values in map(asdict, rows)]
    return Table(list(heads.values()), cells, places=2)


def render(rows: Sequence[Row], suffix: str) -> bytes:
    return exact_json.dump(rows).encode() if suffix == ".json" else as_table(rows).render(suffix)


def _row(
    name: str,
    method: str,
    runs: list[Record],
    least: Mapping[str, Number],
    bounds: Mapping[str, Bound],
) -> Row:
    found = [(run, run.makespan) for run in runs if run.makespan is not None]
    known = [(z, _published(r, bounds).upper) for r, z in found if r.derivation != "no renewables"]
    options = runs[0].options
    return Row(
        set=name,
        method=method,
        runs=len(runs),
        feas=len(found),
        opt=sum(run.status == "optimal" for run in runs),
        best=sum(z == least[run.digest] for run, z in found),
        dz=_excess((z, least[run.digest]) for run, z in found if run.status != "optimal"),
        cpu=fmean(run.seconds for run in runs),
        vars=_mean(run.variables for run in runs),
        cons=_mean(run.constraints for run in runs),
        infeasible=sum(run.status == "infeasible" for run in runs),
        failed=sum(run.outcome != "completed" for run in runs),
        dev=_excess(known),
        contradictions=sum(bool(contradiction(run, bounds)) for run in runs),
        time_limit=options.time_limit,
        workers=options.workers,
        seed=options.seed,
    )


def _published(record: Record, bounds: Mapping[str, Bound]) -> Bound:
    """Scaling keeps the optimum. Without renewables, only a known schedule still holds."""
    by_stem = bounds.get(record.instance.rpartition(".")[0], Bound(None, None))
    bound = bounds.get(record.instance, by_stem)
    return Bound(None, bound.upper) if record.derivation == "no renewables" else bound


def _excess(pairs: Iterable[tuple[Number, Number | None]]) -> float | None:
    return _mean(float(100 * (value - base) / base) for value, base in pairs if base)


def _mean(values: Iterable[float | None]) -> float | None:
    present = [value for value in values if value is not None]
    return fmean(present) if present else None
