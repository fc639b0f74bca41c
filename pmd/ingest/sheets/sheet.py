"""One file's table as text: the columns that pmd reads, by the row numbers of a spreadsheet."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time
from decimal import Decimal
from fractions import Fraction
from itertools import chain, compress, islice
from operator import itemgetter
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pmd.domain.errors import InputError, Issue
from pmd.ingest.formats.cells import Cell, as_clock, as_name, as_text, as_value, is_blank
from pmd.ingest.formats.field_counts import Shapes
from pmd.ingest.formats.grid import Grid
from pmd.ingest.limits import MAX_COLUMNS, MAX_ROWS, MAX_TITLE_ROWS, refuse_beyond
from pmd.ingest.messages import Unreadable, ignoring
from pmd.ingest.sheets.columns import NUMBER_KINDS, kinds_of
from pmd.ingest.sheets.headers import HeaderFinder
from pmd.ingest.sheets.hints import header_faults
from pmd.ingest.sheets.layout import Layout
from pmd.ingest.sheets.unread import UnreadColumns

CONVERSION = "conversion"

# Rows that die young are spared the garbage collector's full passes.
_ROWS_AT_A_TIME = 500


@dataclass(eq=False)
class Sheet:
    table: str
    file: str
    form: str
    delimiter: str | None
    header_row: int
    layout: Layout
    cells: pd.DataFrame = field(default_factory=pd.DataFrame)
    nameless: dict[int, tuple[str, ...]] = field(default_factory=dict)
    """For each row without any name, its texts in all columns: one may be `Total`."""
    misshapen: dict[int, str] = field(default_factory=dict)
    """The rows whose cells may have slipped into other columns, and why."""
    issues: list[Issue] = field(default_factory=list)
    source_rows: list[int] | None = None
    as_written: dict[str, dict[str, list[object]]] = field(default_factory=dict)
    day: date | None = None
    """Of a capacity file."""

    def issue(
        self,
        row: int | None,
        column: str | None,
        message: str,
        kind: str,
        severity: Literal["error", "warning", "info"] = "error",
    ) -> Issue:
        header = column and self.layout.header(column)
        return Issue(severity, self.file, message, row and self.file_row(row), header, kind)

    def how_to_ignore(self, column: str) -> str:
        return "set " + ignoring(self.table, [self.layout.header(column)])

    def file_row(self, row: int) -> int:
        """A reshaped export's rows are numbered anew."""
        return int(row) if self.source_rows is None else self.source_rows[row - 1]


def _as_amount(value: object) -> Any:
    """A DataFrame's exact numbers are meant as they are, so no fraction is guessed from them."""
    if (
        isinstance(value, Decimal)
        and value.is_finite()
        and -20 <= int(value.as_tuple().exponent) < -5
    ):
        return Fraction(value)
    return value if isinstance(value, Fraction) else as_value(value)


def _as_moment(value: object) -> Cell:
    """A workbook gives a bare date for a moment that is exactly midnight."""
    if isinstance(value, date) and not isinstance(value, datetime):
        value = datetime.combine(value, time())
    return value.isoformat(" ", "seconds") if isinstance(value, datetime) else as_value(value)


_CLEANERS = {
    "name": as_name,
    "text": as_text,
    "amount": _as_amount,
    "moment": _as_moment,
    "clock": as_clock,
    "cell": as_clock,
}


def read_sheet(file: str, grid: Grid, finder: HeaderFinder) -> Sheet:
    top = list(islice(grid.rows, MAX_TITLE_ROWS + 1))
    refuse_beyond(MAX_COLUMNS, max(map(len, top), default=0), "columns")
    at = _header_index(top, finder)
    layout = finder.layout(top[at])
    if faults := list(header_faults(layout, finder, file, at + 1)):
        raise InputError(faults)
    sheet = Sheet(finder.table, file, grid.form, grid.delimiter, at + 1, layout)
    sheet.source_rows, layout.source_headers = grid.source_rows, grid.source_headers
    sheet.as_written = grid.as_written
    shapes = Shapes(layout, grid.delimiter)
    unread = UnreadColumns(layout, finder)
    _read_body(sheet, chain(top[at + 1 :], grid.rows), top[at], shapes, unread)
    sheet.issues += unread.issues(file, sheet.file_row(at + 1))
    for row, remark in (
        *_rows_above_header(sheet, top[:at]),
        *shapes.warnings(sheet.nameless),
    ):
        sheet.issues.append(sheet.issue(row, None, remark, "doubtful layout", "warning"))
    sheet.issues += [
        Issue("warning", file, remark, row, kind="doubtful layout") for row, remark in grid.warnings
    ]
    sheet.issues += [Issue("info", file, note, row, kind=CONVERSION) for row, note in grid.notes]
    return sheet


def _header_index(top: list[list[Any]], finder: HeaderFinder) -> int:
    if top and finder.score(top[0]) == len(top[0]) > 1 and finder.is_header(top[0]):
        return 0
    filled = {at: sum(not is_blank(cell) for cell in row) for at, row in enumerate(top)}
    if not any(filled.values()):
        raise Unreadable("is empty, as after a failed export; it needs at least its header row")
    complete = [at for at, row in enumerate(top) if finder.is_header(row)]
    return max(complete or filled, key=lambda at: (finder.score(top[at]), filled[at]))


def _rows_above_header(sheet: Sheet, titles: list[list[Any]]) -> Iterator[tuple[int, str]]:
    """Sorting a sheet can move the header in among the rows."""
    positions, kinds = sheet.layout.positions, kinds_of(sheet.table)
    names = [positions[column] for column in sheet.layout.names]
    numbers = [at for column, at in positions.items() if kinds.get(column) in NUMBER_KINDS]
    for number, row in enumerate(titles, 1):
        texts = {at: text for at, cell in enumerate(row) if (text := as_text(cell))}
        if texts.keys() >= set(names) and any(texts.get(at, "")[:1].isdigit() for at in numbers):
            yield number, "not read: it looks like data, but stands above the header"


def _read_body(
    sheet: Sheet,
    rows: Iterator[list[Any]],
    header: list[Any],
    shapes: Shapes,
    unread: UnreadColumns,
) -> None:
    """A block of rows at a time, so that surplus columns and repeated text take no memory."""
    kinds = kinds_of(sheet.table)
    columns = {
        name: _Column(at, _CLEANERS.get(kinds.get(name, "name"), as_value))
        for name, at in sheet.layout.positions.items()
    }
    names = sheet.layout.names
    first = start = sheet.header_row + 1
    while block := list(islice(rows, _ROWS_AT_A_TIME)):
        refuse_beyond(MAX_ROWS, first + len(block) - 1, "rows")
        for number, row in enumerate(block, first):
            if len(row) != len(header):
                shapes.mend(number, row)
                row += [""] * (len(header) - len(row))
            elif row == header:  # Printed lists repeat it on every page.
                row[:] = [""] * len(row)
        cleaned = {name: column.read(block) for name, column in columns.items()}
        is_nameless = np.all([pd.isna(cleaned[name]) for name in names], 0)
        unread.look_at(list(compress(block, ~is_nameless)) if is_nameless.any() else block)
        for at in np.flatnonzero(is_nameless).tolist():
            texts = (cell.strip() for cell in block[at] if isinstance(cell, str))
            sheet.nameless[first + at] = tuple(filter(None, texts))
        first += len(block)
    cells = pd.DataFrame(
        {name: np.concatenate(column.blocks) for name, column in columns.items()},
        index=pd.RangeIndex(start, first),
        dtype=object,
    )
    nameless = cells.loc[sorted(sheet.nameless)]
    empty = nameless.index[nameless.isna().all(axis="columns")]
    sheet.misshapen = shapes.faults(len(cells) - len(empty))
    sheet.cells = cells.drop(index=empty.difference(list(sheet.misshapen)))


class _Column(dict[object, Cell]):
    """A column's cells, and as a dictionary the cleaned form of each distinct one."""

    def __init__(self, position: int, clean: Callable[[object], Cell]) -> None:
        self._pick, self._clean = itemgetter(position), clean
        self.blocks = [np.empty(0, object)]  # Arrays, which the garbage collector does not walk.

    def __missing__(self, written: object) -> Cell:
        cell = self[written] = self._clean(written)
        return cell

    def read(self, rows: list[list[Any]]) -> NDArray[np.object_]:
        cells = np.fromiter(map(self.__getitem__, map(self._pick, rows)), object, len(rows))
        self.blocks.append(cells)
        return cells
