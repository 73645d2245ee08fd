"""From the rows of a task table to tasks: their modes, and which of them are summaries."""

from dataclasses import dataclass, field

from modeplan.core import limits
from modeplan.core.errors import InputError, listed, located, quoted
from modeplan.core.numbers import Number
from modeplan.core.project import Mode
from modeplan.formats.sheets import headings
from modeplan.formats.sheets.cells import Cell, Row, is_total, key, plain_id, words
from modeplan.formats.sheets.outline import find_outline
from modeplan.formats.sheets.resources import ResourceBook
from modeplan.formats.sheets.tables import Table
from modeplan.formats.sheets.values import Dialect, column_unit, unit_named

SHARED_COLUMNS = ("predecessors", "successors", "release", "deadline")
READ_COLUMNS = (
    *("id", "name", "mode", "duration", "resources", "wbs", "level", "summary"),
    *SHARED_COLUMNS,
)
ONLY_MODE = "standard"
_UNIT_COLUMNS = {"unit", "units", "durationunit", "timeunit"}
_YES = {"yes", "true", "1", "oui", "ja", "si"}


@dataclass(eq=False)
class Task:
    id: str
    name: str
    rows: list[Row]
    modes: list[Mode] = field(default_factory=list)
    children: list["Task"] = field(default_factory=list)
    is_summary: bool = False

    @property
    def label(self) -> str:
        return self.name or self.id


class TaskTable:
    """Reading it fills `tasks`, and declares the resources that it mentions."""

    def __init__(
        self, table: Table, dialect: Dialect, book: ResourceBook, notices: list[str]
    ) -> None:
        self.table, self.dialect = table, dialect
        self._book, self._notices = book, notices
        self._claim_resource_columns()
        table.check_shape(READ_COLUMNS)
        self.unit = self._unit()
        self.tasks = self._group(self._without_limit_rows())
        self._demand_columns = self._find_demand_columns()
        self._nest()
        self._drop_captions()
        for task in self.tasks:
            task.modes = [] if task.is_summary else self._modes(task)
        self._name_the_unnumbered()
        self._notice_doubts()

    @property
    def used_columns(self) -> set[int]:
        return {self.table.columns.get(name, -1) for name in READ_COLUMNS} | {*self._demand_columns}

    def shared(self, task: Task, column: str) -> Cell:
        """A value of the task, which may stand in the row of any of its modes."""
        cells = [self.table.cell(row, column) for row in task.rows]
        first, *others = [cell for cell in cells if cell.text] or cells[:1]
        for other in others:
            if key(other.text) != key(first.text):
                raise other.error(
                    f"{quoted(other.text)} differs from {quoted(first.text)} in row {first.row}, "
                    "but all modes of a task share this value"
                )
        return first

    def _claim_resource_columns(self) -> None:
        """A column named after a declared resource holds demands, even one called "Hours"."""
        table = self.table
        for meaning, position in list(table.columns.items()):
            if meaning != "duration" and self._book.knows(table.heading(position)):
                del table.columns[meaning]

    def _unit(self) -> Number:
        for position, heading in enumerate(self.table.header.cells):
            cells = (self.table.cell(row, position) for row in self.table.rows)
            if words(heading) in _UNIT_COLUMNS and (
                cell := next(
                    (cell for cell in cells if unit_named(cell.text) not in (None, 1)), None
                )
            ):
                raise cell.error('a unit belongs in the Duration cell, as in "2 weeks"')
        return column_unit(self.table.cell(self.table.header, "duration"), 1)

    def _without_limit_rows(self) -> list[Row]:
        """A row called Limit or Kind describes the resources in whose columns it has values."""
        table, rows = self.table, []
        taken = {table.columns[name] for name in READ_COLUMNS if name in table.columns}
        for row in table.rows:
            label = table.cell(row, "name").text or table.cell(row, "id").text
            known = None if table.cell(row, "duration").text else headings.meaning(label)
            if known is None or known[0] not in ("limit", "kind"):
                rows.append(row)
                continue
            declare = self._book.set_limit if known[0] == "limit" else self._book.set_kind
            for position in sorted(set(range(len(row.cells))) - taken):
                if not (cell := table.cell(row, position)).is_blank:
                    declare(cell.column, cell)
        return rows

    def _find_demand_columns(self) -> dict[int, str]:
        table, book, columns = self.table, self._book, dict[int, str]()
        taken = {table.columns[name] for name in READ_COLUMNS if name in table.columns}
        for position, heading in enumerate(table.header.cells):
            names = [heading, headings.split_unit(heading)[0]] * (position not in taken)
            if name := next((n for n in names if book.knows(n) or book.is_overridden(n)), None):
                cell = table.cell(table.header, position)
                if book.name(name, cell) in columns.values():
                    raise cell.error("two columns have this heading")
                columns[position] = book.name(name, cell)
        return columns

    def _group(self, rows: list[Row]) -> list[Task]:
        """With a Mode column, a row that repeats or omits the id and name is a further mode."""
        table, tasks = self.table, []
        has_modes, known = "mode" in table.columns, dict[str, Task]()
        task = None
        for row in rows:
            id, name = plain_id(table.cell(row, "id").text), table.cell(row, "name").text
            handle = key(id if "id" in table.columns else name)
            continues = has_modes and not id and task and key(name) in ("", key(task.name))
            task = task if continues else known.get(handle)
            if task and has_modes:
                task.rows.append(row)
            elif task and id:
                raise table.cell(row, "id").error(
                    f"the id {quoted(id)} is also in row {task.rows[0].number}. "
                    "If these are ways to do one task, add a Mode column"
                )
            else:
                tasks.append(task := Task(id, name, [row]))
                known |= {handle: task} if handle else {}
            if len(tasks) > limits.ACTIVITIES:
                raise InputError(f"{table.sheet.source}: more than {limits.ACTIVITIES:,} tasks")
        for task in tasks:
            task.name = self.shared(task, "name").text
        return tasks

    def _nest(self) -> None:
        table, tasks = self.table, self.tasks
        parents, is_stated = find_outline(table, [task.rows[0] for task in tasks], self.dialect)
        for task, parent in zip(tasks, parents, strict=True):
            if parent is not None:
                tasks[parent].children.append(task)
        if not is_stated:
            hinted = [task for task in tasks if task.children]
            for task in hinted:
                task.children = task.children if self._looks_like_summary(task) else []
            advice = "as their ids or indentation suggest. An Outline Level column settles it."
            self._notice("Taken for summaries", [t for t in hinted if t.children], advice)
            advice = "though the rows below look like their parts. Clear the Duration of a summary."
            self._notice("Taken for work", [t for t in hinted if not t.children], advice)
        for task in tasks:
            is_marked = words(table.cell(task.rows[0], "summary").text) in _YES
            task.is_summary = bool(task.children) or is_marked

    def _looks_like_summary(self, task: Task) -> bool:
        """It has no duration; or needs nothing, and lasts at least as long as each of its parts."""
        own, *parts = (self.table.cell(t.rows[0], "duration") for t in [task, *task.children])
        if own.is_blank or self._has(task, "resources", "mode", *self._demand_columns):
            return own.is_blank
        span = self.dialect.duration(own, self.unit)
        return all(c.is_blank or self.dialect.duration(c, self.unit) <= span for c in parts)

    def _has(self, task: Task, *columns: str | int) -> bool:
        return any(not self.table.cell(row, c).is_blank for row in task.rows for c in columns)

    def _drop_captions(self) -> None:
        """Section titles, notes and totals. Whatever has an id, a link or a mode is a task."""

        def is_caption(task: Task) -> bool:
            links = "predecessors", "successors"
            if task.is_summary or self._has(task, "mode", "wbs", "resources", *links):
                return False
            if is_total(task.label) and not (task.id and task.name):
                return True
            is_lone = len(task.rows) == 1 and sum(map(bool, task.rows[0].cells)) == 1
            return is_lone and not self._has(task, "duration") and (not task.id or " " in task.id)

        if captions := {task: None for task in self.tasks if is_caption(task)}:
            self.tasks = [task for task in self.tasks if task not in captions]
            for task in self.tasks:
                task.children = [child for child in task.children if child not in captions]
            rows = (f"{t.rows[0].number} ({quoted(t.label)})" for t in captions)
            self._notices.append(f"Left out as titles or totals: row {listed(rows)}.")

    def _modes(self, task: Task) -> list[Mode]:
        table, modes = self.table, dict[str, Mode]()
        handle = table.cell(task.rows[0], "id" if "id" in table.columns else "name")
        if not handle.text:
            raise handle.error("this is empty, but every task needs one")
        for number, row in enumerate(task.rows, 1):
            name, duration = table.cell(row, "mode"), table.cell(row, "duration")
            id = plain_id(name.text) or (str(number) if len(task.rows) > 1 else ONLY_MODE)
            if not name.text and not any(table.cell(row, c).text for c in ("id", "name")):
                raise name.error(f"the row names no task, and no mode of {quoted(task.label)}")
            if key(id) in modes:
                raise name.error(f"{quoted(task.label)} already has a mode {quoted(id)}")
            if duration.is_blank:
                raise duration.error(f"{quoted(task.label)} has none; write 0 for a milestone")
            demands = self._book.demands(table.cell(row, "resources"))
            for position, resource in self._demand_columns.items():
                if not (cell := table.cell(row, position)).is_blank:
                    amount = self.dialect.number(cell)
                    if demands.setdefault(resource, amount) != amount:
                        raise cell.error("the list of resources gives another amount")
            days = self.dialect.duration(duration, self.unit)
            with located(duration.where):
                modes[key(id)] = Mode(id, days, demands)
        return list(modes.values())

    def _name_the_unnumbered(self) -> None:
        """With no ID column the name is the id, numbered where it repeats."""
        taken = {key(task.label) for task in self.tasks}
        counts: dict[str, int] = {}
        for task in sorted((t for t in self.tasks if not t.id), key=lambda t: t.is_summary):
            name = key(task.name)
            counts[name], task.id = counts.get(name, 0) + 1, task.name
            while counts[name] > 1 and key(task.id) in taken:
                task.id = f"{task.name} ({counts[name]})"
                counts[name] += key(task.id) in taken

    def _notice_doubts(self) -> None:
        staffed = [task for task in self.tasks if task.is_summary and self._has(task, "resources")]
        self._notice("Summaries with resources", staffed, "which are ignored: they are not work.")
        if "id" not in self.table.columns:
            positions = {row.number: n for n, row in enumerate(self.table.rows)}
            scattered = [
                task
                for task in self.tasks
                if positions[task.rows[-1].number] - positions[task.rows[0].number]
                >= len(task.rows)
            ]
            advice = "though they are apart. If they are different tasks, add an ID column."
            self._notice("Rows of one name taken for modes of one task", scattered, advice)

    def _notice(self, what: str, tasks: list[Task], advice: str) -> None:
        if tasks:
            self._notices.append(f"{what}: {listed(quoted(t.label) for t in tasks)}, {advice}")
