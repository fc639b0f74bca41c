"""A table's rows as HTML. A template would take seconds over a large plant's cells."""

from collections.abc import Mapping, Sequence
from html import escape
from itertools import chain, repeat

from markupsafe import Markup
from rich.cells import cell_len

from pmd.report.content.columns import Column
from pmd.report.content.table import Row
from pmd.report.formats import printable

_LONG_TEXT = 24
_TONES = {
    "Late": "warn",
    "Not finished": "bad",
    "overdue": "bad",
    "slipped": "bad",
    "pulled in": "good",
}


def texts_of(rows: Sequence[Row], name: str, column: Column) -> dict[object, str]:
    """How each distinct value of a column reads."""
    values = {row[name] for row in rows}
    return {
        value: "" if value is None else printable(column.format.show(value)) for value in values
    }


def rows_of(
    rows: Sequence[Row], columns: Mapping[str, Column], *, shown: int | None = None, blanks: int = 0
) -> Markup:
    """The rows after the first `shown` are hidden on screen. `blanks` adds empty cells."""
    end = f"{'<td></td>' * blanks}</tr>\n"
    starts = chain(
        repeat("<tr>", len(rows) if shown is None else shown), repeat('<tr class="off">')
    )
    return Markup("".join(f"{next(starts)}{cells}{end}" for cells in _cells(rows, columns)))


def _cells(rows: Sequence[Row], columns: Mapping[str, Column]) -> list[str]:
    """For each row, its cells as HTML."""
    by_column = []
    for name, column in columns.items():
        texts = texts_of(rows, name, column)
        cells = {value: _cell(text, column) for value, text in texts.items()}
        by_column.append([cells[row[name]] for row in rows])
    return list(map("".join, zip(*by_column, strict=True)))


def _cell(text: str, column: Column) -> str:
    """Numbers have no class, and only long text may be broken."""
    if column.format.numeric:
        return f"<td>{escape(text)}</td>"
    style = "text long" if cell_len(text) > _LONG_TEXT else "text"
    if column.toned and text in _TONES:
        style += f" {_TONES[text]}"
    return f'<td class="{style}">{escape(text)}</td>'
