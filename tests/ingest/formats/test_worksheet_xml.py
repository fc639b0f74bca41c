"""Cells that the workbook library would misread, or fail on."""

import io
import re
import zipfile
from datetime import date, time

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from pmd.ingest.formats.cells import Broken, as_value
from pmd.ingest.formats.workbook import read_workbook
from tests.ingest.properties import AnyTable, quickly

SHEET = "xl/worksheets/sheet1.xml"


def workbook(*table, hidden=(), **options):
    """A cell is a value, or a value and its number format."""
    with xlsxwriter.Workbook(data := io.BytesIO(), {"in_memory": True, **options}) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate(table):
            for column, cell in enumerate(cells):
                value, code = cell if isinstance(cell, tuple) else (cell, None)
                sheet.write(row, column, value, code and book.add_format({"num_format": code}))
        for row in hidden:
            sheet.set_row(row - 1, options={"hidden": True})
    return data.getvalue()


def edited(data, pattern, replacement, member=SHEET):
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(new := io.BytesIO(), "w") as to:
        for name in old.namelist():
            text = old.read(name).decode()
            to.writestr(name, re.sub(pattern, replacement, text) if name == member else text)
    return new.getvalue()


def cells(data):
    return [list(map(as_value, row)) for row in read_workbook(data, AnyTable(), None).rows]


def only_cell(xml, is_calculated=True):
    data = edited(workbook([1]), "<c .*</c>", xml)
    if is_calculated:
        data = edited(data, 'fullCalcOnLoad="1"', "", "xl/workbook.xml")
    return (cells(data) or [[None]])[0][0]


@pytest.mark.parametrize(
    ("value", "code", "shown"),
    [
        (0.25, "0.0%;[Red]-0.0%", "25%"),
        (0.25, "0.0%_)", "25%"),
        (-0.07, "_(* #,##0.0%_);(0.0%)", "-7%"),
        (0.123456789, "[$-409]0 %", "12.3456789%"),
        (0.01125, 10, "1.1250%"),
        (25, '0"%"', "25%"),
        (25, r"0\%", "25%"),
        (25, "0_%", 25),
        (25, '0 "days";[Red]-0', 25),
        (-25, "[Red]General", -25),
        (7, "000;@", "007"),
        (7, "0000_)", "0007"),
    ],
)
def test_a_number_is_read_as_its_format_shows_it(value, code, shown):
    assert cells(workbook([(value, code)])) == [[shown]]


@pytest.mark.parametrize("code", ["h:mm", "[h]:mm", "yyyy-mm-dd", 14, 20, 46])
@pytest.mark.parametrize("value", [-2 / 24, -1e20, 1e10, 1e300])
def test_an_impossible_time_spoils_only_its_own_cell(value, code):
    [[spoilt, beside]] = cells(workbook([(value, code), 5]))
    assert ("negative" if value < 0 else "too large") in spoilt.message
    assert beside == 5


@pytest.mark.parametrize("options", [{}, {"date_1904": True}])
def test_both_date_systems_are_read(options):
    data = workbook([(date(2026, 3, 2), 14), (time(7, 20), "h:mm")], **options)
    assert cells(data) == [["2026-03-02", "7:20:00"]]


@pytest.mark.parametrize(
    ("xml", "cause"),
    [
        ('<c t="e"><v>#N/A</v></c>', "#N/A"),
        ("<c t='e' r='A1'><v>#GETTING_DATA</v></c>", "#GETTING_DATA"),
        ('<c\n r="A1" t = "e">\n<f>1/0</f>\n<v>#DIV/0!</v></c>', "#DIV/0!"),
        ("<c><f>2*3</f></c>", "no value yet"),
        ('<c r="A1" t="str"><f>B1</f></c>', "no value yet"),
        ('<c r="A1" t="b"><f>B1</f><v/></c>', "no value yet"),
        ('<c r="A1"><f t="shared" si="0"/></c>', "no value yet"),
    ],
)
def test_errors_and_bare_formulas_are_found_however_they_are_written(xml, cause):
    assert cause in only_cell(xml).message


def test_empty_text_is_a_formulas_value_only_if_it_was_calculated():
    xml = '<c r="A1" t="str"><f>""</f><v></v></c>'
    assert only_cell(xml) is None
    assert isinstance(only_cell(xml, is_calculated=False), Broken)


def test_hidden_rows_are_read_and_noted():
    data = workbook(["a"], ["b"], ["c"], ["d"], hidden=[2, 3, 9])
    grid = read_workbook(data, AnyTable(), None)
    assert len(list(grid.rows)) == 4
    [(row, note)] = grid.notes
    assert row == 2
    assert "2 hidden rows" in note


CELLS = st.one_of(
    st.text("ab<>&'\"c=", min_size=1).map("x".__add__),
    st.just("=1+1"),
    st.tuples(
        st.floats(allow_nan=False, allow_infinity=False, min_value=-1e300, max_value=1e300),
        st.sampled_from(["0%", "h:mm", "[h]:mm", "d/m/yy", "000", "0.00", None]),
    ),
)


@quickly(40)
@given(st.lists(st.lists(CELLS, min_size=1, max_size=3), min_size=1, max_size=3))
def test_a_sheet_reads_alike_without_addresses(table):
    data = workbook(*table)
    assert cells(edited(data, r' r="\w+"', "")) == cells(data)
    assert len(cells(data)) == len(table)
