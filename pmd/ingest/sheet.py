"""One file's table as text: the columns that pmd reads, by the row numbers of a spreadsheet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from operator import itemgetter
from typing import Any, Literal

import numpy as np
import pandas as pd

from pmd.errors import InputError, Issue
from pmd.ingest.cells import Objects, as_name, as_text, as_value, is_blank, map_distinct
from pmd.ingest.columns import NUMBER_KINDS, kinds_of, names_of
from pmd.ingest.grid import Grid
from pmd.ingest.headers import HeaderFinder, Layout
from pmd.ingest.limits import MAX_COLUMNS, MAX_ROWS, MAX_TITLE_ROWS, refuse_beyond
from pmd.ingest.messages import Unreadable, counted, listed

_ROWS_AT_A_TIME = 20_000


@dataclass(eq=False)
class Sheet:
    table: str
    file: str
    form: str
    delimiter: str | None
    header_row: int
    layout: Layout
    cells: pd.DataFrame = field(default_factory=pd.DataFrame)
    captions: dict[int, str] = field(default_factory=dict)
    """For each row that lacks a name, its first text in any column: perhaps `Total`."""
    misshapen: dict[int, str] = field(default_factory=dict)
    """The rows whose cells may have slipped into other columns, and why."""
    warnings: list[Issue] = field(default_factory=list)

    def issue(
        self,
        row: int | None,
        column: str | None,
        message: str,
        kind: str,
        severity: Literal["error", "warning", "info"] = "error",
    ) -> Issue:
        return Issue(severity, self.file, message, row, column and self.layout.header(column), kind)


def read_sheet(file: str, grid: Grid, finder: HeaderFinder) -> Sheet:
    top = list(islice(grid.rows, MAX_TITLE_ROWS + 1))
    refuse_beyond(MAX_COLUMNS, max(map(len, top), default=0), "columns")
    at = _header_index(top, finder)
    layout = finder.layout(top[at])
    issues = list(finder.issues(layout, file, at + 1))
    if any(issue.severity == "error" for issue in issues):
        raise InputError(issues)
    sheet = Sheet(finder.table, file, grid.form, grid.delimiter, at + 1, layout, warnings=issues)
    _read_body(sheet, chain(top[at + 1 :], grid.rows), header=top[at])
    for row, remark in (*_rows_above_header(sheet, top[:at]), *grid.warnings):
        sheet.warnings.append(sheet.issue(row, None, remark, "doubtful layout", "warning"))
    return sheet


def _header_index(top: list[list[Any]], finder: HeaderFinder) -> int:
    filled = {at: sum(not is_blank(cell) for cell in row) for at, row in enumerate(top)}
    if not any(filled.values()):
        raise Unreadable("is empty, as after a failed export; it needs at least its header row")
    complete = [at for at, row in enumerate(top) if finder.is_header(row)]
    return max(
        complete or filled, key=lambda at: (finder.score(top[at]), filled[at] * (not complete))
    )


def _rows_above_header(sheet: Sheet, titles: list[list[Any]]) -> Iterator[tuple[int, str]]:
    """Sorting a sheet can move the header in among the rows."""
    positions, kinds = sheet.layout.positions, kinds_of(sheet.table)
    names = [positions[column] for column in names_of(sheet.table)]
    numbers = [at for column, at in positions.items() if kinds.get(column) in NUMBER_KINDS]
    for number, row in enumerate(titles, 1):
        texts = {at: text for at, cell in enumerate(row) if (text := as_text(cell))}
        if texts.keys() >= set(names) and any(texts.get(at, "")[:1].isdigit() for at in numbers):
            yield number, "not read: it looks like data, but stands above the header"


def _read_body(sheet: Sheet, rows: Iterator[list[Any]], header: list[Any]) -> None:
    """A block of rows at a time, so that surplus columns and repeated text take no memory."""
    shapes = _Shapes(sheet)
    blocks = []
    first = sheet.header_row + 1
    while block := list(islice(rows, _ROWS_AT_A_TIME)):
        refuse_beyond(MAX_ROWS, first + len(block) - 1, "rows")
        for number, row in enumerate(block, first):
            if len(row) != len(header):
                shapes.mend(number, row)
            elif row == header:  # Printed lists repeat it on every page.
                row[:] = [""] * len(row)
        blocks.append(_columns_of(sheet, block, first))
        first += len(block)
    cells = pd.concat(blocks or [_columns_of(sheet, [], first)])
    is_filled = cells.notna().any(axis="columns") | cells.index.isin(list(sheet.misshapen))
    sheet.cells = cells[is_filled]
    shapes.conclude()


def _columns_of(sheet: Sheet, block: list[list[Any]], first: int) -> pd.DataFrame:
    kinds = kinds_of(sheet.table)
    columns: dict[str, Objects] = {}
    for column, at in sheet.layout.positions.items():
        clean = {"name": as_name, "text": as_text}.get(kinds.get(column, "name"), as_value)
        written = np.fromiter(map(itemgetter(at), block), dtype=object, count=len(block))
        columns[column] = map_distinct(clean, written)
    cells = pd.DataFrame(columns, index=pd.RangeIndex(first, first + len(block)), dtype=object)
    lacks_name = cells[names_of(sheet.table)].isna().any(axis="columns")
    for number in cells.index[lacks_name & cells.notna().any(axis="columns")]:
        texts = (cell.strip() for cell in block[number - first] if isinstance(cell, str))
        sheet.captions[number] = next(filter(None, texts), "")
    return cells


class _Shapes:
    """Judges the rows of a CSV file that have more or fewer fields than its header."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._width = len(sheet.layout.headers)
        self._named_width = max(at + 1 for at, name in enumerate(sheet.layout.headers) if name)
        self._read_width = max(sheet.layout.positions.values()) + 1
        self._padded: dict[int, int] = {}
        self._clipped: list[int] = []

    def mend(self, number: int, row: list[str]) -> None:
        """Note what is wrong with a row, and make it long enough to read."""
        if all(map(is_blank, row)):
            pass
        elif len(row) < self._read_width or not all(map(is_blank, row[self._width :])):
            self._sheet.misshapen[number] = self._complaint(len(row), row)
        elif len(row) > self._width:
            self._padded[number] = len(row)
        elif len(row) < self._named_width:
            self._clipped.append(number)
        row += [""] * (self._read_width - len(row))

    def conclude(self) -> None:
        # A delimiter at the end of every row is a habit. On some rows only, it shows a split cell.
        sheet = self._sheet
        is_habit = len(self._padded) + len(sheet.misshapen) >= len(sheet.cells)
        usual = min(self._padded.values(), default=0) if is_habit else self._width
        for number, fields in self._padded.items():
            if fields > usual:
                sheet.misshapen[number] = self._complaint(fields)
        if self._clipped:
            message = (
                f"{counted(len(self._clipped), 'row')}, from this one on, with fewer fields than "
                "the header; check that only cells at the end are missing"
            )
            sheet.warnings.append(
                sheet.issue(self._clipped[0], None, message, "doubtful layout", "warning")
            )

    def _complaint(self, fields: int, row: Sequence[str] = ()) -> str:
        advice = (
            f"put quotes around any cell that holds {self._sheet.delimiter!r}"
            if fields > self._width
            else "give every column a field, even a blank one"
        )
        shown = f" ({listed(row)})" if row else ""
        return f"has {counted(fields, 'field')}{shown}, but the header has {self._width}; {advice}"
