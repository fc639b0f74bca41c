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
from pmd.ingest.erp.master_data.source import Source
from pmd.ingest.erp.signature import split_code
from pmd.ingest.folder import list_folder, name_in
from pmd.ingest.sheets.headers import HeaderFinder
from pmd.ingest.sheets.rows import parse_rows
from pmd.ingest.sheets.sources import file_grid, sheet_of
from pmd.settings import Settings
from pmd.settings.input import TableName
from pmd.web.folder import Changes, refusal

CHANGE_IN_ERP = "it is your ERP's export, so make this change there and export it again"
_EXPORTED_AS = {"receipts": {"date": "date"}, "downtime": {"from": "start", "to": "end"}}
"""The exports that a decision can be written into, with the field for each column."""


class TableFile:
    """A new one, unless `read` makes it."""

    def __init__(self, name: str, table: TableName, settings: Settings) -> None:
        self._name, self._settings = name, settings.input
        self._headers = settings.input.columns.get(table, {})
        self._rows: list[list[Any]] = [[]]
        self._header_row, self._delimiter = 1, ","
        self._positions: dict[str, int] = {}
        self._written_in: dict[int, int] = {}
        """By a document's row, that which has the document's own cells."""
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
        own = cls(name, table, settings)
        finder = HeaderFinder(table, own._headers, True, reading.ignore.get(table, ()))
        wider = exports.finder(table, finder)
        grid = file_grid(paths[0], wider, reading.encoding, reading.sheets.get(table))
        own._rows, own._delimiter = [list(row) for row in grid.rows], grid.delimiter or ","
        if sheet is None:
            own._take_export(exports.source(table))
        else:
            own._header_row, own._positions = sheet.header_row, dict(sheet.layout.positions)
            own.values = parse_rows(replace(sheet), sheet.cells, day, settings).values
        return own

    def _take_export(self, source: Source) -> None:
        fields, columns = _EXPORTED_AS.get(source.table), source.columns
        if not fields or not all(map(source.has, fields.values())):
            raise refusal(CHANGE_IN_ERP, self._name)
        self._header_row = source.header_row
        self._positions = columns.positions | {x: columns.positions[y] for x, y in fields.items()}
        named = [record for record in source.records if isinstance(record["item"], str)]
        rows = {r.row: (split_code(r["item"])[0], r["reference"], r["date"]) for r in named}
        self.values = pd.DataFrame.from_dict(
            rows, "index", dtype=object, columns=["item", "reference", "date"]
        )
        if not columns.child_of("date"):
            self._written_in = {record.row: record.head.row for record in named}

    def append(self, cells: Mapping[str, object]) -> None:
        self._rows.append([])
        self.set(len(self._rows), cells)

    def set(self, number: int, cells: Mapping[str, object]) -> None:
        header = self._rows[self._header_row - 1]
        row = self._rows[self._written_in.get(number, number) - 1]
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
