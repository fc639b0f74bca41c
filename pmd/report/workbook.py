"""The report's tables as a workbook, in which text is text and numbers are numbers."""

import io
from datetime import date
from functools import cache
from typing import Any

from rich.cells import cell_len
from xlsxwriter import Workbook

from pmd.domain.errors import PmdError
from pmd.report.content.headline import Headline, headline_of
from pmd.report.content.reading import Report
from pmd.report.content.table import Table
from pmd.report.destination import WORKBOOK_MARK
from pmd.report.formats import MOMENT, TEXT, Format

_EXCEL_ROWS = 1_048_576
_EXCEL_FIRST_DAY = date(1900, 3, 1)
_EXCEL_DAY_ZERO = date(1899, 12, 30)
_WIDEST_COLUMN = 70
_FILTER_BUTTON_WIDTH = 4
_HEADING = {"bold": True, "font_color": "white", "bg_color": "#22649b"}


def render_workbook(report: Report) -> bytes:
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as workbook:
        writer = _Writer(workbook, headline_of(report))
        tables = [table for table in report.tables.values() if table.rows or table.empty]
        writer.add_summary(tables)
        for table in tables:
            writer.add_table(table)
    return file.getvalue()


class _Writer:
    def __init__(self, workbook: Workbook, headline: Headline) -> None:
        self.workbook = workbook
        self.headline = headline
        self.style = cache(lambda **properties: workbook.add_format(properties))
        workbook.set_properties({"title": headline.title, "comments": WORKBOOK_MARK})

    def add_summary(self, tables: list[Table]) -> None:
        headline, sheet = self.headline, self._sheet("Summary")
        sheet.hide_gridlines(2)
        sheet.set_column(0, 1, 27)
        sheet.set_column(2, 2, 100, self.style(indent=1))
        _write_text(sheet, 0, 0, headline.title, self.style(bold=True, font_size=16))
        _write_text(sheet, 1, 0, headline.origin, self.style())
        alerts = [*headline.faults, *headline.notices, *headline.warnings]
        if unquoted := headline.warning_count - len(headline.warnings):
            alerts.append(f"The input notes have {unquoted:,} more.")
        for row, alert in enumerate(alerts, start=2):
            _write_text(sheet, row, 0, alert, self.style(bold=True, font_color="#a3400b"))
        row = 2 + len(alerts)
        for figure in headline.figures:
            row += 1
            sheet.write_string(row, 0, figure.label, self.style(bold=True))
            self._write(sheet, row, 1, [figure.value], figure.format)
            sheet.write_string(row, 2, figure.detail)
        row += 1
        for table in tables:
            row += 1
            sheet.write_url(row, 0, f"internal:'{table.title}'!A1", string=table.title)
            sheet.write_number(row, 1, len(table.rows), self.style(num_format='"rows:" #,##0'))
            sheet.write_string(row, 2, table.note if table.rows else table.empty)

    def add_table(self, table: Table) -> None:
        if len(table.rows) >= _EXCEL_ROWS:
            raise PmdError(
                f"{table.title} has more rows than a sheet holds; export it with pmd sql."
            )
        sheet, columns = self._sheet(table.title), table.columns
        if not table.rows:
            sheet.write_string(0, 0, table.empty)
            return
        for position, (name, column) in enumerate(columns.items()):
            sheet.write_string(0, position, column.heading, self.style(**_HEADING))
            values = [row[name] for row in table.rows]
            self._write(sheet, 1, position, values, column.format)
            texts = [column.format.show(value) for value in set(values) - {None}]
            width = max(map(cell_len, [column.heading, *texts])) + _FILTER_BUTTON_WIDTH
            sheet.set_column(position, position, min(width, _WIDEST_COLUMN))
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, len(table.rows), len(columns) - 1)
        sheet.repeat_rows(0)

    def _sheet(self, name: str) -> Any:
        sheet = self.workbook.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_header(f"&L{self.headline.title}&C{self.headline.stamp}&R&A")
        sheet.set_footer("&R&P / &N")
        if self.headline.stamp:
            sheet.set_tab_color("#c96a12")
        return sheet

    def _write(self, sheet: Any, top: int, column: int, values: list[Any], form: Format) -> None:
        style, as_text = self.style(num_format=form.excel), self.style(num_format=TEXT.excel)
        for row, value in enumerate(values, start=top):
            if value is None:
                continue
            if form.numeric:
                sheet.write_number(row, column, value, style)
            elif form is MOMENT:
                sheet.write_datetime(row, column, value, style)
            elif isinstance(value, date) and value >= _EXCEL_FIRST_DAY:
                sheet.write_number(row, column, (value - _EXCEL_DAY_ZERO).days, style)
            else:
                text = value if isinstance(value, str) else form.show(value)  # Never cut short.
                _write_text(sheet, row, column, text, as_text)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for markup of its own and not escape it; in pieces, it does.
        sheet.write_rich_string(row, column, text[0], text[1:-1], text[-1], style)
    else:
        sheet.write_string(row, column, text, style)
