"""From the rows of a task table to tasks: their modes, and which of them are summaries."""

from dataclasses import dataclass, field

from modeplan.core import limits
from modeplan.core.errors import InputError, listed, located, quoted
from modeplan.core.numbers import Number
from modeplan.core.project import Mode
from modeplan.formats.sheets import headings
from modeplan.formats.sheets.cells import Cell, Row, key, plain_id, words
from modeplan.formats.sheets.resources import ResourceBook
from modeplan.formats.sheets.tables import Table
from modeplan.formats.sheets.values import Dialect, unit_named

SHARED_COLUMNS = ("predecessors", "successors", "release", "deadline")
READ_COLUMNS = (
    *("id", "name", "mode", "duration", "resources", "wbs", "level", "summary"),
    *SHARED_COLUMNS,
)
ONLY_MODE = "standard"
_TOTALS = {"total", "totals", "grandtotal", "subtotal", "sum", "gesamt", "summe"}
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
        self._notice_what_is_unused()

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
        cell = self.table.cell(self.table.header, "duration")
        name, unit = headings.split_unit(cell.text)
        if (days := unit_named(unit or name)) is None and unit:
            raise cell.error(f"unknown unit {quoted(unit)}; use hours, days, weeks or months")
        return days or 1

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
        table = self.table
        outline = next((name for name in ("level", "wbs", "id") if name in table.columns), "id")
        open_tasks: list[tuple[str, Task]] = []
        for task in self.tasks:
            cell = table.cell(task.rows[0], outline)
            if cell.is_blank:
                continue
            code = plain_id(cell.text).rstrip(".") + "."
            if outline == "level":
                code = "." * min(int(self.dialect.number(cell)) + 1, 1000)
            while open_tasks and not _lies_under(code, open_tasks[-1][0], outline):
                open_tasks.pop()
            if open_tasks:
                open_tasks[-1][1].children.append(task)
            # Ids such as 1 and 1.1 make an outline only where the upper row has no work.
            if outline != "id" or table.cell(task.rows[0], "duration").is_blank:
                open_tasks.append((code, task))
        for task in self.tasks:
            is_marked = words(table.cell(task.rows[0], "summary").text) in _YES
            task.is_summary = bool(task.children) or is_marked

    def _drop_captions(self) -> None:
        """Section titles, notes and totals. Whatever has an id, a link or a mode is a task."""

        def is_caption(task: Task) -> bool:
            def has(*columns: str | int) -> bool:
                return any(not self.table.cell(r, c).is_blank for r in task.rows for c in columns)

            if task.is_summary or has("mode", "wbs", "predecessors", "successors"):
                return False
            if words(task.label) in _TOTALS and not (task.id and task.name):
                return True
            is_lone_id = not task.name and len(task.rows[0].cells) == 1 and " " in task.id
            return (is_lone_id or not task.id) and not has(
                "duration", "resources", "release", "deadline", *self._demand_columns
            )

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

    def _notice_what_is_unused(self) -> None:
        table = self.table
        used = {table.columns.get(name) for name in READ_COLUMNS} | set(self._demand_columns)
        filled = {n for row in table.rows for n, text in enumerate(row.cells) if text}
        if ignored := [quoted(table.heading(n)) for n in sorted(filled - used)]:
            self._notices.append(f"Ignored columns: {listed(ignored, 20)}.")
        staffed = [
            quoted(task.label)
            for task in self.tasks
            if task.is_summary and not table.cell(task.rows[0], "resources").is_blank
        ]
        if staffed:
            self._notices.append(
                f"A summary row is not work, so its resources are ignored: {listed(staffed)}."
            )


def _lies_under(code: str, upper: str, outline: str) -> bool:
    """MS Project numbers the row for the whole project 0."""
    return code != upper and (code.startswith(upper) or (upper == "0." and outline == "wbs"))
