"""The rows of an .xlsx file."""

import io
import zlib
from datetime import date
from typing import Any
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from pmd.ingest.formats.cells import Broken
from pmd.ingest.formats.grid import Finder, Grid
from pmd.ingest.formats.workbook_xml import WorkbookXml
from pmd.ingest.limits import MAX_FILE_BYTES, MAX_TITLE_ROWS, refuse_beyond
from pmd.ingest.messages import Unreadable, counted, listed, quoted, setting

# A name or date merged down its rows holds for each. A number may be theirs together.
_MERGED = Broken("the cell is merged with the one above; give each row a value of its own")
_DAMAGE = (
    BadZipFile,
    CalamineError,
    EOFError,
    LookupError,
    OSError,
    OverflowError,
    ParseError,
    RuntimeError,  # zipfile's word for encrypted or oddly compressed members
    ValueError,
    zlib.error,
)


def read_workbook(data: bytes, finder: Finder, configured_sheet: str | None) -> Grid:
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
    workbook: CalamineWorkbook, xml: WorkbookXml, finder: Finder, configured: str | None
) -> Grid:
    names = [
        sheet.name
        for sheet in workbook.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    ]
    if configured is not None and configured in workbook.sheet_names:
        names = [configured]
    read = {name: _rows(workbook, xml, name) for name in names}
    sheets = {name: rows for name, (rows, _) in read.items() if rows}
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
    if hidden := read[name][1]:
        remark = (
            f"{counted(len(hidden), 'hidden row')}, from this one on, read like the others; "
            "to leave rows out, delete them rather than filter them"
        )
        grid.notes.append((hidden[0], remark))
    return grid


def _rows(
    workbook: CalamineWorkbook, xml: WorkbookXml, name: str
) -> tuple[list[list[Any]], list[int]]:
    """A sheet's rows, and the numbers of those that are hidden and hold something."""
    sheet_xml = xml.sheet(name)  # First, since it also refuses a sheet that is too large.
    corrections = sheet_xml.corrections
    if safe := sheet_xml.without_fatal_cells():
        workbook = CalamineWorkbook.from_filelike(xml.with_sheet(name, safe))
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
    hidden = [number for number in sheet_xml.hidden_rows() if 0 < number <= height]
    return rows, [number for number in hidden if any(cell != "" for cell in rows[number - 1])]


def _is_label(cell: object) -> bool:
    return isinstance(cell, date) or (isinstance(cell, str) and any(map(str.isalpha, cell)))
