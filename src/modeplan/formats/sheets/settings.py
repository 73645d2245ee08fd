"""The project's name and calendar, from rows such as `Start date, 2027-03-01`."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from modeplan.core.calendar import WEEKDAYS, Calendar, weekdays_in
from modeplan.core.errors import InputError, located
from modeplan.formats.sheets import headings
from modeplan.formats.sheets.cells import Cell
from modeplan.formats.sheets.tables import Table
from modeplan.formats.sheets.values import Dialect

_LIKE_A_DATE = re.compile(r"^\d+[-/.]\d+[-/.]\d+\b")

Settings = dict[str, list[Cell]]


@dataclass(frozen=True)
class Dates:
    """Parts of a calendar. Those that the caller gives override a file's; holidays add up."""

    start: date | str | None = None
    weekdays: Iterable[str] | None = None
    holidays: Sequence[date | str] = ()

    def over(self, other: "Dates | Calendar | None") -> Calendar | None:
        other = other or Dates()
        start, weekdays = self.start or other.start, self.weekdays or other.weekdays
        holidays = [*self.holidays, *other.holidays]
        if start is not None:
            return Calendar(start, weekdays or WEEKDAYS[:5], holidays)
        if self.weekdays or self.holidays:
            raise InputError("working days and holidays need a start date; add --start-date")
        return None


def find_settings(tables: Iterable[Table]) -> Settings:
    """Takes the settings out of the rows that lie outside the task table."""
    settings: Settings = {}
    for table in tables:
        others, name, label = [], None, ""
        for row in table.rows:
            cells = [table.cell(row, n) for n, text in enumerate(row.cells) if text]
            dated = [cell for cell in cells if _LIKE_A_DATE.search(cell.text)]
            if found := headings.setting(cells[0].text):
                name, label, cells = found, cells[0].text, cells[1:]
            elif name == "holidays" and dated and not table.kind:  # A list, one to a row.
                cells = dated
            else:
                name = None
                others.append(row)
                continue
            if cells and name in settings and name != "holidays":
                raise cells[0]._replace(column=label).error("this setting is given twice")
            if cells:
                settings.setdefault(name, []).extend(c._replace(column=label) for c in cells)
        table.rows = others
    return settings


def dates_in(settings: Settings, dialect: Dialect) -> Dates:
    start = dialect.required_day(settings["start"][0]) if "start" in settings else None
    weekdays = []
    for cell in settings.get("weekdays", ()):
        with located(cell.where):
            weekdays += weekdays_in(cell.text)
    holidays = [
        dialect.required_day(cell, text.strip())
        for cell in settings.get("holidays", ())
        for text in ([cell.text] if dialect.day(cell) else re.split(r"[;,\n]", cell.text))
    ]
    return Dates(start, weekdays or None, holidays)
