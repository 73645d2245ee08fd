"""A table of plain values, written as CSV, xlsx, Markdown, LaTeX or JSON. Text stays text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from modeplan.core.numbers import show
from modeplan.formats.sheets import delimited, workbook

_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "-": "-{}",
    "[": "{[}",
    "*": "{*}",
    "Δ": r"$\Delta$",
}
TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".md", ".tex")


@dataclass(frozen=True)
class Table:
    """Floats are measurements, shown to `places` decimals. None is an empty cell."""

    heads: Sequence[str]
    rows: Sequence[Sequence[object]]
    places: int = 1

    def text(self, value: object) -> str:
        if isinstance(value, float):
            return f"{value:.{self.places}f}"
        if isinstance(value, Fraction):
            return show(value)
        return "" if value is None else printable(str(value))

    @property
    def numeric(self) -> list[bool]:
        return [
            not any(isinstance(row[column], str) for row in self.rows)
            for column in range(len(self.heads))
        ]

    @property
    def cells(self) -> list[Sequence[object]]:
        return [self.heads, *self.rows]

    def render(self, suffix: str) -> bytes:
        """In the format of one of `TABLE_SUFFIXES`."""
        if suffix == ".xlsx":
            return workbook.dump({"Table": self.cells}, headed=["Table"])
        if suffix in (".csv", ".tsv"):
            return delimited.for_excel(self.cells, "," if suffix == ".csv" else "\t")
        return (self._markdown() if suffix == ".md" else self._latex()).encode()

    def _markdown(self) -> str:
        def escaped(value: object) -> str:
            return re.sub(
                r"[\\`*|<>\[\]&$~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", self.text(value)
            )

        head, *rows = ([escaped(value) for value in row] for row in self.cells)
        rule = ["--:" if is_number else "---" for is_number in self.numeric]
        return "".join(f"| {' | '.join(row)} |\n" for row in [head, rule, *rows])

    def _latex(self) -> str:
        def escaped(value: object) -> str:
            text = "".join(_LATEX.get(character, character) for character in self.text(value))
            return re.sub(r"-\{\}(?!-)", "-", text)

        head, *rows = (" & ".join(map(escaped, row)) + r" \\" for row in self.cells)
        columns = "".join("r" if is_number else "l" for is_number in self.numeric)
        lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", head, r"\hline", *rows]
        return "\n".join([*lines, r"\hline", r"\end{tabular}", ""])


def printable(text: str) -> str:
    """On one line, and without the control characters that a terminal or XML would act on."""
    return re.sub("[\x00-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]", " ", text)
