"""The resources of a spreadsheet: those it declares, and those that its tasks merely name."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from modeplan.core.errors import listed, located, quoted
from modeplan.core.numbers import Number, NumberLike, show, tidy
from modeplan.core.project import Mode, Period, Resource, ResourceKind
from modeplan.formats.sheets.cells import Cell, key, words
from modeplan.formats.sheets.tables import Table
from modeplan.formats.sheets.values import Dialect

RESOURCE_COLUMNS = ("name", "resources", "kind", "limit", "from", "to")
_CREWS = "renewable crew people person machine equipment work travail arbeit trabajo"
_BUDGETS = "nonrenewable budget money cost material consumable materiel cout kosten costo"
_KINDS: dict[str, ResourceKind] = {
    **dict.fromkeys(_CREWS.split(), "renewable"),
    **dict.fromkeys(_BUDGETS.split(), "nonrenewable"),
}
_SOUNDS_LIKE_MONEY = re.compile(r"\b(?:budget|cost|money|co[uû]t|kosten)s?\b|[$€£]", re.IGNORECASE)
_ENTRY = re.compile(r"(?:\[[^\]]*\]|[^;,\n])+")
_BRACKETED = re.compile(r"([^\[]*)\[([^\]#]*)(?:#([^\]]*))?\]")
_TIMES = re.compile(r"(?P<a>[\d.]+) ?[x×] (?P<first>.+)|(?P<last>.+) [x×] ?(?P<b>[\d.]+)")


@dataclass
class _Draft:
    name: str
    where: str
    kind: ResourceKind | None = None
    limit: Number | None = None
    periods: list[Period] = field(default_factory=list)
    is_listed_bare: bool = False  # as people are, and money is not


class ResourceBook:
    def __init__(self, dialect: Dialect, overrides: Mapping[str, NumberLike]) -> None:
        self._dialect = dialect
        self._overridden = set(map(key, overrides))
        self._drafts: dict[str, _Draft] = {}

    def knows(self, name: str) -> bool:
        return key(name) in self._drafts

    def is_overridden(self, name: str) -> bool:
        return key(name) in self._overridden

    def name(self, text: str, cell: Cell) -> str:
        """The resource's first spelling. A new name declares it."""
        return self._drafts.setdefault(key(text), _Draft(text, cell.where)).name

    def read_table(self, table: Table) -> None:
        table.check_shape(RESOURCE_COLUMNS)
        for row in table.rows:
            name = table.cell(row, "resources" if "resources" in table.columns else "name")
            limit, first, last = (table.cell(row, column) for column in ("limit", "from", "to"))
            if not name.text:
                if limit.is_blank:
                    continue
                raise name.error("the resource has no name")
            self.set_kind(name.text, table.cell(row, "kind"))
            if first.is_blank and last.is_blank:
                self.set_limit(name.text, limit)
                continue
            for cell in (first, last, limit):
                if cell.is_blank:
                    raise cell.error("a period needs its From, its To and the Limit within it")
            span = [self._dialect.moment(cell, 1) for cell in (first, last)]
            capacity = self._dialect.number(limit)
            with located(first.where):
                self._drafts[key(name.text)].periods.append(Period(span[0], span[1], capacity))

    def set_kind(self, name: str, cell: Cell) -> None:
        draft = self._drafts[key(self.name(name, cell))]
        if cell.is_blank:
            return
        if (kind := _KINDS.get(words(cell.text))) is None:
            raise cell.error(
                f'{quoted(cell.text)} is no kind of resource; write "crew" (or "renewable") for '
                'a limit at each moment, and "budget" (or "nonrenewable") for a limit in total'
            )
        if draft.kind not in (None, kind):
            raise cell.error(f"{quoted(name)} is already {draft.kind}")
        draft.kind = kind

    def set_limit(self, name: str, cell: Cell, text: str | None = None) -> None:
        draft = self._drafts[key(self.name(name, cell))]
        if not cell.is_blank:
            limit = self._dialect.number(cell, text)
            if draft.limit not in (None, limit):
                raise cell.error(f"{quoted(name)} already has the limit {draft.limit}")
            draft.limit = limit

    def demands(self, cell: Cell) -> dict[str, Number]:
        """From a list such as `Labourer[200%]; Crane`."""
        found: dict[str, Number] = {}
        is_one = self.knows(cell.text.partition("[")[0].strip()) and cell.text.count("[") < 2
        is_one = is_one and not cell.text.partition("]")[2]
        entries = [cell.text] if is_one else [] if cell.is_blank else _ENTRY.findall(cell.text)
        for entry in filter(None, map(str.strip, entries)):
            name, amount = self._entry(cell, entry)
            found[name] = tidy(found.get(name, 0) + amount)
        return found

    def finish(self, modes: Iterable[Iterable[Mode]], notices: list[str]) -> list[Resource]:
        """`modes` holds those of each task."""
        largest: dict[str, list[Number]] = {draft.name: [] for draft in self._drafts.values()}
        for some in map(list, modes):
            for name in {name for mode in some for name in mode.demands}:
                largest[name].append(max(mode.demands.get(name, 0) for mode in some))
        resources, assumed, unlimited, money = [], [], [], []
        for draft in self._drafts.values():
            kind, limit, needs = draft.kind or "renewable", draft.limit, largest[draft.name]
            if not (draft.kind or draft.is_listed_bare) and _SOUNDS_LIKE_MONEY.search(draft.name):
                kind = "nonrenewable"
                money.append(draft.name)
            if limit is None:
                in_periods = [period.capacity for period in draft.periods]
                limit = max([1, *needs, *in_periods]) if kind == "renewable" else sum(needs)
                if not self.is_overridden(draft.name):
                    assumed += [f"{draft.name} {show(limit)}"] * (kind == "renewable")
                    unlimited += [draft.name] * (kind != "renewable")
            with located(draft.where):
                resources.append(Resource(draft.name, limit, kind, draft.periods))
        if money:
            notices.append(
                f"Taken for a budget, a limit in total: {listed(money)}. A Kind says otherwise."
            )
        if assumed:
            notices.append(
                f"With no limit stated, these get the largest demand of any one task: "
                f"{listed(assumed, 20)}. Change one with --capacity NAME=N."
            )
        if unlimited:
            notices.append(f"With no limit stated, these do not bind: {listed(unlimited, 20)}.")
        return resources

    def _entry(self, cell: Cell, entry: str) -> tuple[str, Number]:
        if not self.knows(entry) and (times := _TIMES.fullmatch(entry)):
            amount = self._dialect.number(cell, times["a"] or times["b"])
            return self.name(times["first"] or times["last"], cell), amount
        if self.knows(entry) or ("[" not in entry and "]" not in entry):
            self._drafts[key(self.name(entry, cell))].is_listed_bare = True
            return self.name(entry, cell), 1
        parts = _BRACKETED.fullmatch(entry)
        if not parts or not parts[1].strip():
            raise cell.error(f'{quoted(entry)} is not like "Name", "Name[2]" or "Name[200%]"')
        name, text = self.name(parts[1].strip(), cell), parts[2].strip()
        if parts[3]:
            self.set_limit(name, cell, parts[3].strip())
        draft = self._drafts[key(name)]
        if draft.kind == "nonrenewable":  # A material's amount comes with its unit: 10 tons.
            text = re.sub(r"(?<=\d) [^\W\d]\w*$", "", text)
        elif draft.kind is None and _SOUNDS_LIKE_MONEY.search(text):
            draft.kind = "nonrenewable"
        return name, self._dialect.number(cell, text)
