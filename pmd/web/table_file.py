"""An input file whose rows are changed, with its own headers and other columns left as they are."""

import csv
import io
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import pandas as pd

from pmd.ingest.erp.master_data import MasterExports
from pmd.ingest.folder import list_folder, name_in
from pmd.ingest.sheets.headers import HeaderFinder
from pmd.ingest.sheets.rows import parse_rows
from pmd.ingest.sheets.sources import file_grid, sheet_of
from pmd.settings import Settings
from pmd.settings.input import TableName
from pmd.web.folder import Changes, refusal


class TableFile:
    """A new one, unless `read` makes it."""

    def __init__(self, name: str, table: TableName, settings: Settings) -> None:
        self._name, self._settings = name, settings.input
        self._headers = settings.input.columns.get(table, {})
        self._rows: list[list[Any]] = [[]]
        self._header_row, self._delimiter = 1, ","
        self._positions: dict[str, int] = {}
        self.values = pd.DataFrame()
        """What the reader makes of each row, by its number."""

    @classmethod
    def read(cls, folder: Path, day: date, table: TableName, settings: Settings) -> "TableFile":
        paths = list_folder(folder, day).files.get(table)
        if not paths:
            is_dated = (folder / table).is_dir()
            return cls(f"{table}/{day}.csv" if is_dated else f"{table}.csv", table, settings)
        name, reading = name_in(folder, paths[0]), settings.input
        exports = MasterExports(day, reading, settings.horizon.days)
        sheet = sheet_of(paths[0], name, table, reading, exports, has_items=True)
        if sheet is None:
            message = "it is your ERP's export, so make this change there and export it again"
            raise refusal(message, name)
        own = cls(name, table, settings)
        finder = HeaderFinder(table, own._headers, True, reading.ignore.get(table, ()))
        grid = file_grid(paths[0], finder, reading.encoding, reading.sheets.get(table))
        own._rows = [list(row) for row in grid.rows]
        own._header_row, own._delimiter = sheet.header_row, grid.delimiter or ","
        own._positions = dict(sheet.layout.positions)
        own.values = parse_rows(replace(sheet), sheet.cells, day, settings).values
        return own

    def append(self, cells: Mapping[str, object]) -> None:
        self._rows.append([])
        self.set(len(self._rows), cells)

    def set(self, number: int, cells: Mapping[str, object]) -> None:
        header, row = self._rows[self._header_row - 1], self._rows[number - 1]
        for column, value in cells.items():
            if column not in self._positions:
                self._positions[column] = len(header)
                header.append(self._headers.get(column) or column)
            row += [""] * (len(header) - len(row))
            row[self._positions[column]] = value

    def remove(self, numbers: Iterable[int]) -> None:
        for number in sorted(numbers, reverse=True):
            del self._rows[number - 1]

    def changes(self) -> Changes:
        """A workbook gives way to a CSV file."""
        text, width = io.StringIO(), len(self._rows[self._header_row - 1])
        rows = ([*map(self._text, row), *[""] * (width - len(row))] for row in self._rows)
        csv.writer(text, delimiter=self._delimiter).writerows(rows)
        name = Path(self._name)
        new = name if name.suffix.lower() == ".csv" else name.with_suffix(".csv")
        has_rows = any(map(any, self._rows[self._header_row :]))
        is_needed = has_rows or len(name.parts) > 1  # A day with no file of its own gets a warning.
        content = text.getvalue().encode("utf-8-sig") if is_needed else None
        return {self._name: None} | {new.as_posix(): content}

    def _text(self, cell: Any) -> str:
        if pd.isna(cell):
            return ""
        if isinstance(cell, datetime):
            return cell.isoformat(" ", "seconds" if cell.second else "minutes")
        if isinstance(cell, float | Decimal | Fraction):
            digits = f"{Decimal(str(float(cell))).normalize():f}"
            return digits.replace(".", self._settings.decimal_mark or ".")
        return str(cell)
