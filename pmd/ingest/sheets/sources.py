"""A file or a DataFrame as a sheet of text."""

from collections.abc import Collection
from contextlib import suppress
from datetime import date
from pathlib import Path

import pandas as pd

from pmd.domain.errors import InputError, Issue
from pmd.ingest.erp.master_data import MasterExports
from pmd.ingest.formats.delimited import read_delimited
from pmd.ingest.formats.grid import Finder, Grid
from pmd.ingest.limits import MAX_FILE_BYTES, refuse_beyond
from pmd.ingest.messages import Unreadable
from pmd.ingest.sheets.headers import HeaderFinder
from pmd.ingest.sheets.matrix import unfolded
from pmd.ingest.sheets.periods import PeriodFinder
from pmd.ingest.sheets.sheet import Sheet, read_sheet
from pmd.settings.input import InputSettings, TableName

_SMALL_FILE = 1_000_000
_ZIP_SIGNATURE = b"PK\x03\x04"
_OLD_EXCEL_SIGNATURE = b"\xd0\xcf\x11\xe0"


def sheet_of(
    source: Path | pd.DataFrame,
    name: str,
    table: TableName,
    settings: InputSettings,
    exports: MasterExports,
    has_items: bool = False,
    attributes: Collection[str] = (),
    day: date | None = None,
) -> Sheet | None:
    """None if `exports` takes it. Raises `InputError` if no table can be taken from the source."""
    configured, ignored = settings.columns.get(table, {}), settings.ignore.get(table, ())
    finder = HeaderFinder(table, configured, has_items, ignored, attributes)
    periods = PeriodFinder(finder, day or date.today(), settings.date_order)
    try:
        if isinstance(source, Path):
            wider = periods if table == "forecast" else exports.finder(table, finder)
            grid = file_grid(source, wider, settings.encoding, settings.sheets.get(table))
        else:
            grid = _frame_grid(source)
        if table == "changeovers":
            grid = unfolded(grid, finder)
        elif table == "forecast":
            grid = periods.unfolded(grid)
        return (
            None if exports.take(table, name, grid, attributes) else read_sheet(name, grid, finder)
        )
    except Unreadable as error:
        issue = Issue("error", name, str(error), error.row, kind="unreadable file")
        raise InputError([issue]) from None


def reshaped_sheet(
    grid: Grid,
    name: str,
    table: TableName,
    settings: InputSettings,
    has_items: bool,
    attributes: Collection[str],
) -> Sheet:
    """Of one of the tables that `exports` gives. Their columns have been matched already."""
    return read_sheet(
        name, grid, HeaderFinder(table, {}, has_items, settings.ignore.get(table, ()), attributes)
    )


def small_file_bytes(source: Path | pd.DataFrame) -> bytes | None:
    """By which to know a copy. What keeps a file from being read is for `sheet_of` to say."""
    with suppress(OSError):
        if isinstance(source, Path) and source.is_file() and source.stat().st_size < _SMALL_FILE:
            return source.read_bytes()
    return None


def file_grid(path: Path, finder: Finder, encoding: str | None, sheet: str | None) -> Grid:
    try:
        refuse_beyond(MAX_FILE_BYTES, path.stat().st_size, "bytes")
        if not path.is_file():
            raise Unreadable("is not a file")
        data = path.read_bytes()
    except OSError as error:
        raise Unreadable(f"cannot be read: {error.strerror}") from None
    # Exports often carry the wrong ending, so the content decides.
    if data.startswith(_OLD_EXCEL_SIGNATURE):
        raise Unreadable("is an old .xls workbook, or has a password; save it as .xlsx or .csv")
    if data.startswith(_ZIP_SIGNATURE):
        from pmd.ingest.formats.workbook import read_workbook  # Most plants never need calamine.

        return read_workbook(data, finder, sheet)
    return read_delimited(data, finder, encoding)


def _frame_grid(frame: pd.DataFrame) -> Grid:
    named_levels = [name for name in frame.index.names if name and name not in frame.columns]
    if named_levels:
        frame = frame.reset_index(named_levels)
    # Through text, float32's 0.1 stays 0.1.
    narrow = {
        name: "str" for name, dtype in frame.dtypes.items() if str(dtype).lower() == "float32"
    }
    cells = frame.astype(narrow).astype(object)
    rows = [list(map(str, frame.columns)), *cells.where(cells.notna(), "").to_numpy().tolist()]
    # Text in a DataFrame is read as in a plain comma-separated file.
    return Grid("DataFrame", iter(rows), delimiter=",")
