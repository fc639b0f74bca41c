"""One file's table as values: its text parsed, and the result checked against its schema."""

import re
import unicodedata
from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from pandera.errors import SchemaError, SchemaErrorReason, SchemaErrors

from pmd.domain.errors import Issue
from pmd.ingest.formats.cells import Broken, lost_digits, map_distinct
from pmd.ingest.messages import counted, quoted
from pmd.ingest.sheets.columns import NUMBER_KINDS, kinds_of
from pmd.ingest.sheets.sheet import Sheet
from pmd.ingest.values.clock import MomentColumn, seconds_of_day
from pmd.ingest.values.dates import DateColumn
from pmd.ingest.values.exact import exact, fraction_meant
from pmd.ingest.values.flags import flag
from pmd.ingest.values.numbers import NumberColumn
from pmd.ingest.values.percents import PercentColumn
from pmd.schemas.columns import Kind
from pmd.schemas.inputs import input_schema
from pmd.schemas.tables import TABLES
from pmd.settings import Settings

MISSHAPEN = "wrong number of fields"

_SERIAL_COLUMNS = ("step", "line")
_REPEATING = "repeating decimals are read as fractions"


@dataclass(eq=False)
class Rows:
    sheet: Sheet
    cells: pd.DataFrame
    values: pd.DataFrame
    """By row, the columns that the file has. A blank or faulty cell is None."""
    conventions: dict[str, str] = field(default_factory=dict)
    warnings: list[Issue] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """How the values were converted, for `pmd check`."""
    _faults: dict[tuple[int, str | None], Issue] = field(default_factory=dict)

    @property
    def faults(self) -> list[Issue]:
        return list(self._faults.values())

    def fault(self, row: int, column: str | None, message: str, kind: str) -> None:
        """Record a fault, unless it only follows from one already found."""
        if (row, column) not in self._faults and (row, None) not in self._faults:
            self._faults[row, column] = self.sheet.issue(row, column, message, kind)

    def forgive(self, rows: Container[int], columns: Container[str] | None = None) -> None:
        """Forget the faults of cells that turn out not to count."""
        self._faults = {
            (row, column): fault
            for (row, column), fault in self._faults.items()
            if row not in rows or (columns is not None and column not in columns)
        }

    def demote_faults(self, prefix: str, unless: str) -> set[int]:
        """Turn faults into warnings, but for those of one kind. Gives all the faulty rows."""
        faulty = {row for row, _ in self._faults}
        for place, fault in list(self._faults.items()):
            if fault.kind != unless:
                del self._faults[place]
                warning = replace(fault, severity="warning", message=prefix + fault.message)
                self.warnings.append(warning)
        return faulty

    def fault_column(self, column: str, message: str, kind: str) -> None:
        self.fault(self.sheet.header_row, column, message, kind)

    def warn(self, row: int | None, column: str | None, message: str, kind: str) -> None:
        self.warnings.append(self.sheet.issue(row and int(row), column, message, kind, "warning"))

    def require(self, column: str, blank: "pd.Series | None" = None) -> None:
        """A fault for each blank cell, or for each row that is `blank`."""
        blank = self.is_blank(column) if blank is None else blank
        _report_blanks(self, column, blank.index[blank])

    def leave_out(self, unwanted: pd.Series, reason: str) -> None:
        """Drop rows. What is wrong with them does not matter, unless their cells have slipped."""
        dropped = set(unwanted.index[unwanted]) - self.sheet.misshapen.keys()
        if dropped:
            kept = ~self.values.index.isin(dropped)
            self.values, self.cells = self.values[kept], self.cells[kept]
            self.forgive(dropped)
            self.notes.append(f"{counted(len(dropped), 'row')} left out: {reason}")

    def has(self, name: str) -> bool:
        """Whether the file has this column, and something in it."""
        return name in self.cells and bool(self.cells[name].notna().any())

    def header(self, column: str) -> str:
        """In quotes, for a message."""
        return quoted(self.sheet.layout.header(column))

    def records(self, *columns: str) -> Iterator[Any]:
        """Each row's number and values."""
        values = (self.column(name).tolist() for name in columns)
        return zip(self.values.index.tolist(), *values, strict=True)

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
        return pd.Series(np.full(len(self.values), None), self.values.index, object)

    def is_blank(self, name: str) -> pd.Series:
        """Which cells of a column were left empty, as opposed to being faulty."""
        return self.cells[name].isna() if name in self.cells else pd.Series(True, self.cells.index)


def parse_rows(sheet: Sheet, cells: pd.DataFrame, day: date, settings: Settings) -> Rows:
    """`cells` is the part of the sheet that holds data."""
    rows = Rows(sheet, cells, pd.DataFrame(index=cells.index))
    for row in cells.index.intersection(pd.Index(list(sheet.misshapen))):
        rows.fault(row, None, sheet.misshapen[row], MISSHAPEN)
    for column, parse in _parsers(rows, day, settings).items():
        _parse_column(rows, column, parse)
    _check_schema(rows)
    _warn_of_rounded_ids(rows)
    return rows


def by_row(values: pd.Series) -> Iterator[tuple[int, Any]]:
    return zip(values.index.tolist(), values.tolist(), strict=True)


def serial_key(name: str) -> str:
    """Steps and lines are numbered, so 10 and 0010 are the same one."""
    return (name.lstrip("0") or "0") if name.isdigit() else name


def _parsers(rows: Rows, day: date, settings: Settings) -> dict[str, Callable[[Any], object]]:
    kinds = {name: kind for name, kind in kinds_of(rows.sheet.table).items() if name in rows.cells}
    # Cells that may have slipped are no evidence of how a column is written.
    sound = rows.cells.drop(index=list(rows.sheet.misshapen), errors="ignore")
    parsers: dict[str, Callable[[Any], object]] = {
        name: _serial if name in _SERIAL_COLUMNS else lambda cell: cell for name in kinds
    }
    numbers = {
        name: _number_column(name, kind, sound[name].dropna().unique())
        for name, kind in kinds.items()
        if kind in NUMBER_KINDS
    }
    in_file = {mark for column in numbers.values() for mark in column.evidence}
    for column in numbers.values():
        column.decide(in_file, rows.sheet.delimiter, settings.input.decimal_mark)
    dates = {
        name: date_column(sound[name], day, settings)
        for name, kind in kinds.items()
        if kind == "date"
    }
    readers: dict[str, NumberColumn | PercentColumn | DateColumn | MomentColumn] = {
        **numbers,
        **dates,
    }
    if moments := [name for name, kind in kinds.items() if kind == "moment"]:
        # The start and the end of a period are written alike.
        distinct = pd.concat([sound[name] for name in moments]).dropna().unique()
        order, zone = settings.input.date_order, settings.schedule.timezone
        readers |= dict.fromkeys(moments, MomentColumn(distinct, day, order, zone))
    for name, reader in readers.items():
        parsers[name] = reader.value
        if reader.convention:
            rows.conventions[name] = reader.convention
    for name, kind in kinds.items():
        if kind in ("amount", "hours", "percent"):
            parsers[name] = partial(_amount, rows, parsers[name])
        elif kind == "flag":
            parsers[name] = partial(flag, column=name)
        elif kind == "clock":
            parsers[name] = seconds_of_day
    return parsers


def date_column(cells: pd.Series, day: date, settings: Settings) -> DateColumn:
    distinct = cells.dropna().unique()
    return DateColumn(distinct, day, settings.input.date_order, settings.schedule.timezone)


def _number_column(name: str, kind: Kind, distinct: Iterable[Any]) -> NumberColumn | PercentColumn:
    if kind == "percent":
        return PercentColumn(distinct, near_hundred=name.endswith(("efficiency", "yield")))
    return NumberColumn(distinct, kind)


def _amount(rows: Rows, parse: Callable[[Any], object], cell: object) -> object:
    if isinstance(cell, Fraction):
        return exact(cell)
    value = parse(cell)
    meant = fraction_meant(value) if isinstance(value, Decimal) else value
    if meant is not value and not any(_REPEATING in note for note in rows.notes):
        rows.notes.append(f"{_REPEATING}: {value} is {meant}")
    return meant


def _serial(cell: object) -> object:
    """A spreadsheet writes step 10 as 10.0 or 1.0E+01 at times, and a typist in wide digits."""
    if not isinstance(cell, str):
        return cell
    if cell.isdecimal():
        return unicodedata.normalize("NFKC", cell)
    if re.fullmatch(r"[0-9]\.[0-9]+E\+0[0-9]", cell) and Decimal(cell) % 1 == 0:
        return str(int(Decimal(cell)))
    return re.sub(r"^([0-9]+)[.,]0{1,2}$", r"\1", cell)


def _parse_column(rows: Rows, column: str, parse: Callable[[Any], object]) -> None:
    cells = rows.cells[column]
    if rows.sheet.misshapen and kinds_of(rows.sheet.table)[column] != "name":
        cells = cells.mask(cells.index.isin(list(rows.sheet.misshapen)))
    rows.values[column] = rows.convert(column, cells, parse)


def _warn_of_rounded_ids(rows: Rows) -> None:
    """Where every file has the same rounded id, no unknown name gives it away."""
    for column in rows.sheet.layout.names:
        names = rows.values[column]
        rounded = (name for name in names.dropna().unique() if "+" in name and lost_digits(name))
        if name := next(rounded, None):
            message = f"{quoted(name)} may stand for several ids{lost_digits(name)}"
            rows.warn(names.index[names == name][0], column, message, "rounded id")


def _check_schema(rows: Rows) -> None:
    schema = input_schema(rows.sheet.table, tuple(rows.values.columns))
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
                _report_repeats(
                    rows, table.loc[_failed_rows(error), list(TABLES[rows.sheet.table].key)]
                )
            else:
                _report_values(rows, error)


def _failed_rows(error: SchemaError) -> pd.Index:
    passed: pd.Series = error.check_output
    return passed.index[~passed]


def _report_blanks(rows: Rows, column: str, blank: Iterable[int]) -> None:
    for row in blank:
        message = f"is blank; every row needs its {rows.sheet.layout.name(column)}"
        rows.fault(row, column, message, "blank cell")


def _report_values(rows: Rows, error: SchemaError) -> None:
    column, failed = error.schema.name, _failed_rows(error)
    for row, cell in zip(failed, rows.cells.loc[failed, column], strict=True):
        rows.fault(row, column, f"{quoted(cell)} {error.check.error}", error.check.error)
    rows.values.loc[failed, column] = None


def _report_repeats(rows: Rows, keys: pd.DataFrame) -> None:
    advice = TABLES[rows.sheet.table].on_repeat
    for row, other, key in _repeats(keys, both=rows.sheet.table == "orders"):
        named = ", ".join(f"{name} {quoted(part)}" for name, part in zip(keys, key, strict=True))
        message = f"{named} is in row {rows.sheet.file_row(other)} too; {advice}"
        message += lost_digits(key[-1])
        rows.fault(row, keys.columns[-1], message, "duplicate key")


def _repeats(keys: pd.DataFrame, both: bool) -> Iterator[tuple[int, int, tuple[str, ...]]]:
    """Each repeated row with its first. An order line may be skipped, so then `both` are named."""
    first: dict[tuple[str, ...], int] = {}
    for row, key in zip(keys.index, keys.itertuples(index=False, name=None), strict=True):
        if (other := first.setdefault(key, row)) != row:
            yield row, other, key
            if both:
                yield other, row, key
