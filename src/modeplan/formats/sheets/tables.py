"""Finds the tables in a spreadsheet: a row of headings, and the rows below it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from modeplan.core.errors import InputError, quoted
from modeplan.formats.files import decode
from modeplan.formats.sheets import delimited, headings, workbook
from modeplan.formats.sheets.cells import Cell, Row, Sheet, Unsaved, words

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


@dataclass
class Table:
    """`kind` is empty for the rows above the first headings."""

    kind: str
    sheet: Sheet
    header: Row
    columns: dict[str, int] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)

    def cell(self, row: Row, column: str | int) -> Cell:
        """By meaning or position. A column that the table lacks is empty."""
        position = column if isinstance(column, int) else self.columns.get(column, -1)
        text = row.cells[position] if 0 <= position < len(row.cells) else ""
        cell = Cell(text, self.sheet.source, row.number, self.heading(position))
        if type(text) is Unsaved:
            raise cell.error("the formula has no saved value; open and save the workbook")
        return cell

    def heading(self, position: int) -> str:
        if position < 0:
            return ""
        names = self.header.cells
        text = names[position] if position < len(names) else ""
        return text.replace("\n", " ") or f"column {position + 1}"

    def check_shape(self, read: Sequence[str]) -> None:
        """Refuse what would be misread: a heading given twice, or a row split too often."""
        names = self.header.cells
        for meaning in self.columns.keys() & read:
            position = self.columns[meaning]
            if sum(words(name) == words(names[position]) for name in names) > 1:
                raise self.cell(self.header, position).error("two columns have this heading")
        for row in self.rows if self.sheet.delimiter else ():
            if len(row.cells) > len(names):
                raise self.cell(row, len(row.cells) - 1).error(
                    f"{quoted(row.cells[-1])} has no heading above it. If it belongs to another "
                    f"cell, put that cell in quotes, since it holds {quoted(self.sheet.delimiter)}"
                )


def is_binary(data: bytes) -> bool:
    return workbook.recognises(data) or data.startswith(_OLD_EXCEL)


def load_sheets(data: bytes, source: str, notices: list[str], encoding: str | None) -> list[Sheet]:
    if workbook.recognises(data):
        return workbook.load(data, source)
    if data.startswith(_OLD_EXCEL):
        raise InputError(f"{source}: an .xls, .mpp or encrypted file; save it as .xlsx or .csv")
    return [delimited.load(decode(data, source, notices, encoding), source)]


def find_tables(sheet: Sheet, kind_of: Callable[[Mapping[str, int]], str]) -> list[Table]:
    """`kind_of` names the table that these headings begin, or gives "" if they begin none."""
    tables = [Table("", sheet, Row(0, []))]
    for row in sheet.rows:
        current = tables[-1]
        # Nearly every row of data has a cell that starts with a digit, and no heading does.
        is_data = bool(current.rows and current.kind) and any(c[:1].isdigit() for c in row.cells)
        columns = {} if is_data else headings.recognised(row.cells)
        if not (kind := kind_of(columns)):
            current.rows.append(row)
        elif kind == current.kind and not current.rows:  # Of two rows of headings, the fuller.
            if len(columns) >= len(current.columns):
                tables[-1] = Table(kind, sheet, row, columns)
        elif row.cells != current.header.cells:
            tables += [_titles_taken_from(current), Table(kind, sheet, row, columns)]
    return tables


def _titles_taken_from(table: Table) -> Table:
    """Rows without a limit, below a gap in a resource table, belong to the table that follows."""
    rows, keep = table.rows, len(table.rows)
    while (
        table.kind == "resources"
        and keep > 1
        and rows[keep - 1].number - rows[0].number >= keep
        and not table.cell(rows[keep - 1], "limit").text[:1].isdigit()
    ):
        keep -= 1
    titles, table.rows = rows[keep:], rows[:keep]
    return Table("", table.sheet, Row(0, []), rows=titles)
