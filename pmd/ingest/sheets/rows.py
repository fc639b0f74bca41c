"""One file's table as values: its text parsed, and the result checked against its schema."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from pandera.errors import SchemaError, SchemaErrorReason, SchemaErrors

from pmd.domain.errors import Issue
from pmd.ingest.formats.cells import Broken, map_distinct
from pmd.ingest.messages import quoted
from pmd.ingest.sheets.columns import NUMBER_KINDS, kinds_of
from pmd.ingest.sheets.sheet import Sheet
from pmd.ingest.values.dates import DateColumn
from pmd.ingest.values.numbers import NumberColumn
from pmd.schemas.inputs import INPUT_SCHEMAS
from pmd.settings.input import InputSettings

MISSHAPEN = "wrong number of fields"

_SERIAL_COLUMNS = ("step", "line")


@dataclass(eq=False)
class Rows:
    sheet: Sheet
    cells: pd.DataFrame
    values: pd.DataFrame
    """By row, the columns that the file has. A blank or faulty cell is None."""
    conventions: dict[str, str] = field(default_factory=dict)
    faults: list[Issue] = field(default_factory=list)
    _faulty_cells: set[tuple[int, str | None]] = field(default_factory=set)

    def fault(self, row: int, column: str | None, message: str, kind: str) -> None:
        """Record a fault, unless it only follows from one already found."""
        if not self._faulty_cells & {(row, column), (row, None)}:
            self._faulty_cells.add((row, column))
            self.faults.append(self.sheet.issue(int(row), column, message, kind))

    def convert(self, column: str, cells: pd.Series, parse: Callable[[Any], object]) -> pd.Series:
        """`parse` of each distinct cell. Where it gives `Broken`, there is a fault and a blank."""
        codes, distinct = pd.factorize(cells.to_numpy(object))
        values = np.array([*map(parse, distinct), None], dtype=object)
        is_broken = np.array([type(value) is Broken for value in values])
        faulty = is_broken[codes]
        for row, broken in zip(cells.index[faulty], values[codes[faulty]], strict=True):
            self.fault(row, column, broken.message, broken.kind)
        values[is_broken] = None
        return pd.Series(values[codes], cells.index, object)

    def column(self, name: str) -> pd.Series:
        """A column's values, all blank if the file lacks it."""
        if name in self.values:
            return self.values[name]
        return pd.Series(None, self.values.index, object)

    def is_blank(self, name: str) -> pd.Series:
        """Which cells of a column were left empty, as opposed to being faulty."""
        return self.cells[name].isna() if name in self.cells else pd.Series(True, self.cells.index)


def parse_rows(sheet: Sheet, cells: pd.DataFrame, day: date, settings: InputSettings) -> Rows:
    """`cells` is the part of the sheet that holds data."""
    rows = Rows(sheet, cells, pd.DataFrame(index=cells.index))
    for row in cells.index.intersection(pd.Index(list(sheet.misshapen))):
        rows.fault(row, None, sheet.misshapen[row], MISSHAPEN)
    for column, parse in _parsers(rows, day, settings).items():
        _parse_column(rows, column, parse)
    _check_schema(rows)
    return rows


def serial_key(name: str) -> str:
    """Steps and lines are numbered, so 10 and 0010 are the same one."""
    return (name.lstrip("0") or "0") if name.isdigit() else name


def _parsers(rows: Rows, day: date, settings: InputSettings) -> dict[str, Callable[[Any], object]]:
    kinds = {name: kind for name, kind in kinds_of(rows.sheet.table).items() if name in rows.cells}
    # Cells that may have slipped are no evidence of how a column is written.
    sound = rows.cells.drop(index=list(rows.sheet.misshapen), errors="ignore")
    parsers: dict[str, Callable[[Any], object]] = {
        name: _serial if name in _SERIAL_COLUMNS else lambda cell: cell for name in kinds
    }
    numbers = {
        name: NumberColumn(sound[name].dropna().unique(), kind)
        for name, kind in kinds.items()
        if kind in NUMBER_KINDS
    }
    in_file = {mark for column in numbers.values() for mark in column.evidence}
    for column in numbers.values():
        column.decide(in_file, rows.sheet.delimiter, settings.decimal_mark)
    dates = {
        name: DateColumn(sound[name].dropna().unique(), day, settings.date_order)
        for name, kind in kinds.items()
        if kind == "date"
    }
    readers: dict[str, NumberColumn | DateColumn] = {**numbers, **dates}
    for name, reader in readers.items():
        parsers[name] = reader.value
        if reader.convention:
            rows.conventions[name] = reader.convention
    return parsers


def _serial(cell: object) -> object:
    """A spreadsheet writes step 1 as 1.0 at times."""
    return re.sub(r"^([0-9]+)[.,]0{1,2}$", r"\1", cell) if isinstance(cell, str) else cell


def _parse_column(rows: Rows, column: str, parse: Callable[[Any], object]) -> None:
    cells = rows.cells[column]
    if rows.sheet.misshapen and kinds_of(rows.sheet.table)[column] != "name":
        cells = cells.mask(cells.index.isin(list(rows.sheet.misshapen)))
    rows.values[column] = rows.convert(column, cells, parse)


def _check_schema(rows: Rows) -> None:
    schema = INPUT_SCHEMAS[rows.sheet.table]
    serials = {
        name: map_distinct(serial_key, rows.values[name])
        for name in _SERIAL_COLUMNS
        if name in rows.values
    }
    table = rows.values.assign(**serials)
    try:
        schema.validate(table, lazy=True, inplace=True)
    except SchemaErrors as found:
        for error in found.schema_errors:
            if error.reason_code == SchemaErrorReason.SERIES_CONTAINS_NULLS:
                _report_blanks(rows, error.schema.name, error.failure_cases["index"])
            elif error.check.name == "unique_key":
                _report_repeats(rows, table.loc[_failed_rows(error), schema.metadata["key"]])
            else:
                _report_values(rows, error)


def _failed_rows(error: SchemaError) -> pd.Index:
    passed: pd.Series = error.check_output
    return passed.index[~passed]


def _report_blanks(rows: Rows, column: str, blank: Iterable[int]) -> None:
    for row in blank:
        rows.fault(row, column, f"is blank; every row needs its {column}", "blank cell")


def _report_values(rows: Rows, error: SchemaError) -> None:
    column, failed = error.schema.name, _failed_rows(error)
    for row, cell in zip(failed, rows.cells.loc[failed, column], strict=True):
        rows.fault(row, column, f"{quoted(cell)} {error.check.error}", error.check.error)
    rows.values.loc[failed, column] = None


def _report_repeats(rows: Rows, keys: pd.DataFrame) -> None:
    for row, other, key in _repeats(keys, both=rows.sheet.table == "orders"):
        named = ", ".join(f"{name} {quoted(part)}" for name, part in zip(keys, key, strict=True))
        message = f"{named} is in row {other} too; keep one row"
        rows.fault(row, keys.columns[-1], message, "duplicate key")


def _repeats(keys: pd.DataFrame, both: bool) -> Iterator[tuple[int, int, tuple[str, ...]]]:
    """Each repeated row with its first. An order line may be skipped, so then `both` are named."""
    first: dict[tuple[str, ...], int] = {}
    for row, key in zip(keys.index, keys.itertuples(index=False, name=None), strict=True):
        if (other := first.setdefault(key, row)) != row:
            yield row, other, key
            if both:
                yield other, row, key
