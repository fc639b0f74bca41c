"""The rows of an .xlsx file."""

import io
import zlib
from datetime import date
from typing import Any
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from pmd.ingest.formats.cells import Broken
from pmd.ingest.formats.grid import Grid
from pmd.ingest.formats.workbook_xml import WorkbookXml
from pmd.ingest.limits import MAX_FILE_BYTES, MAX_TITLE_ROWS, refuse_beyond
from pmd.ingest.messages import Unreadable, listed, quoted, setting
from pmd.ingest.sheets.headers import HeaderFinder

# A name or date merged down its rows holds for each. A number may be theirs together.
_MERGED = Broken("the cell is merged with the one above; give each row a value of its own")
_DAMAGE = (
    BadZipFile,
    CalamineError,
    EOFError,
    LookupError,
    OSError,
    ParseError,
    RuntimeError,  # zipfile's word for encrypted or oddly compressed members
    ValueError,
    zlib.error,
)


def read_workbook(data: bytes, finder: HeaderFinder, configured_sheet: str | None) -> Grid:
    try:
        with ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
            refuse_beyond(MAX_FILE_BYTES, unpacked, "bytes when unpacked")
            if archive.testzip():  # It also finds a member that is larger than it claims.
                raise BadZipFile
            workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
            return _table_sheet(workbook, WorkbookXml(archive), finder, configured_sheet)
    except _DAMAGE:
        raise Unreadable(
            "is damaged, half written or not an .xlsx workbook; save it again as .xlsx or .csv"
        ) from None


def _table_sheet(
    workbook: CalamineWorkbook, xml: WorkbookXml, finder: HeaderFinder, configured: str | None
) -> Grid:
    names = [
        sheet.name
        for sheet in workbook.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    ]
    if configured is not None and configured in workbook.sheet_names:
        names = [configured]
    sheets = {name: rows for name in names if (rows := _rows(workbook, xml, name))}
    if not sheets:
        return Grid("workbook", iter([]))
    tops = {name: rows[: MAX_TITLE_ROWS + 1] for name, rows in sheets.items()}
    fitting = [name for name, top in tops.items() if any(map(finder.is_header, top))]
    if len(fitting) > 1:
        raise Unreadable(
            f"the sheets {listed(fitting)} all look like {finder.table}; keep one, or set "
            + setting(f"{finder.table} = {quoted(fitting[0])}", "input.sheets")
        )
    name = max(fitting or tops, key=lambda name: max(map(finder.score, tops[name])))
    grid = Grid(f"workbook, sheet {quoted(name)}", iter(sheets.pop(name)))
    if sheets:
        grid.warnings.append((None, f"only sheet {quoted(name)} is read, not {listed(sheets)}"))
    return grid


def _rows(workbook: CalamineWorkbook, xml: WorkbookXml, name: str) -> list[list[Any]]:
    corrections = xml.corrections(name)  # First, since it also refuses a sheet that is too large.
    sheet = workbook.get_sheet_by_name(name)
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    height = max([len(rows), *(row + 1 for row, _ in corrections)])
    width = max([*map(len, rows[:1]), *(column + 1 for _, column in corrections)], default=0)
    rows += [[] for _ in range(height - len(rows))]
    for row in rows:
        row += [""] * (width - len(row))
    for (number, column), cell in corrections.items():
        rows[number][column] = cell
    for (first, column), (last, _) in sheet.merged_cell_ranges or []:
        if first < height and column < width and rows[first][column] != "":
            for row in rows[first + 1 : last + 1]:
                row[column] = rows[first][column] if _is_label(rows[first][column]) else _MERGED
    return rows


def _is_label(cell: object) -> bool:
    return isinstance(cell, date) or (isinstance(cell, str) and any(map(str.isalpha, cell)))
