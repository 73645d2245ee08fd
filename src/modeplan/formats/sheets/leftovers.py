"""Notices about what a spreadsheet holds that was not read."""

import re
from collections.abc import Collection, Sequence

from modeplan.core.errors import listed, quoted
from modeplan.formats.sheets.cells import words
from modeplan.formats.sheets.resources import RESOURCE_COLUMNS
from modeplan.formats.sheets.tables import Table

_SOUNDS_BINDING = re.compile(r"predecess|successor|depend|constraint|^(lag|lead|active|due.*)$")


def leftover_notices(tables: Sequence[Table], main: Table, used: Collection[int]) -> list[str]:
    """`used` holds the positions of the task table's columns that were read."""
    columns = _unused(main, used)
    for table in tables:
        if table.kind == "resources":
            columns += _unused(table, [table.columns.get(name, -1) for name in RESOURCE_COLUMNS])
    binding = [name for name in columns if _SOUNDS_BINDING.search(words(name))]
    read = {table.sheet.source for table in tables if table is main or table.kind == "resources"}
    sheets = {
        table.sheet.source.partition(", sheet ")[2]: None
        for table in tables
        if table.rows and table.sheet.source not in read
    }
    # Above the headings, a row with no number in a cell of its own is a title.
    rows = [
        f"{row.number} ({quoted(', '.join(filter(None, row.cells)))})"
        for table in tables
        if not table.kind and table.sheet.source in read
        for row in table.rows
        if any(text[:1].isdigit() for text in row.cells)
    ]
    warning = f" Any links or limits in {listed(map(quoted, binding))} are NOT in the schedule."
    return [
        *[f"Ignored columns: {listed(map(quoted, columns), 20)}.{warning * bool(binding)}"]
        * bool(columns),
        *[f"Ignored sheets: {listed(sheets)}."] * bool(sheets),
        *[f"Ignored outside the tables: row {listed(rows)}."] * bool(rows),
    ]


def _unused(table: Table, used: Collection[int]) -> list[str]:
    filled = {position for row in table.rows for position, text in enumerate(row.cells) if text}
    return [table.heading(position) for position in sorted(filled.difference(used))]
