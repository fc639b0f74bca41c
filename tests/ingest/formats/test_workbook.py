import io
import zipfile
from datetime import date, datetime, time, timedelta
from decimal import Decimal

import openpyxl
import pandas as pd
import pytest
import xlsxwriter

from tests.ingest.views import lines, places, remarks, rows

ORDERS = "orders/2026-03-02.xlsx"
HEADER = ["order_id", "product", "quantity"]


def workbook(*table, formats=None, merged=None, **other_sheets):
    book = openpyxl.Workbook()
    for name, sheet_rows in {**other_sheets, "Data": table}.items():
        sheet = book.create_sheet(name)
        for row in sheet_rows:
            sheet.append(row)
    for cell, number_format in (formats or {}).items():
        sheet[cell].number_format = number_format
    if merged:
        sheet.merge_cells(merged)
    book.save(data := io.BytesIO())
    return data.getvalue()


def test_typed_cells_are_read_as_they_show(load):
    orders = workbook(
        ["Open orders"],
        [None, *HEADER, "margin", "due"],
        [None, 1001, "A", 24.000000000000004, 1.234, datetime(2026, 3, 2, 14, 30)],
        [None, 7, "B", "1.250", 0.1 + 0.2, 46090],
        [None, "Total", None, "=SUM(D3:D4)"],
        formats={"B4": "000"},
    )
    plant = load({ORDERS: orders}, orders=None)
    assert rows(plant.orders, "order_id", "quantity", "margin", "due") == [
        ("1001", 24, Decimal("1.234"), pd.Timestamp("2026-03-02")),
        ("007", 1250, Decimal("0.3"), pd.Timestamp("2026-03-09")),
    ]


def test_time_cells_are_hours(load):
    capacity = workbook(["machine", "hours"], ["M1", time(7, 20)], ["M2", timedelta(hours=31)])
    plant = load({"capacity/2026-03-02.xlsx": capacity}, capacity=None)
    assert rows(plant.capacity) == [("M1", 440), ("M2", 1860)]


def test_cells_without_a_true_value_are_faults(faults):
    orders = workbook(
        [*HEADER, "margin"],
        ["SO1", "A", 1, "#DIV/0!"],
        ["SO2", "A", 1, "=2*3"],
        ["SO3", "A", 1, 0.25],
        ["SO4", "A", True, date(2026, 5, 1)],
        [date(2026, 1, 2), "A", 1],
        [1.2345678901234568e17, "A", 1],
        formats={"D4": "0%"},
    )
    found = faults({ORDERS: orders}, orders=None)
    causes = ["#DIV/0!", "no value yet", "25%", "TRUE", "2026-05-01", "not a name", "lost digits"]
    assert [fault.row for fault in found] == [2, 3, 4, 5, 5, 6, 7]
    assert all(cause in fault.message for cause, fault in zip(causes, found, strict=True))


def test_a_formulas_stored_value_counts_but_not_a_placeholder(faults):
    with xlsxwriter.Workbook(data := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([HEADER, ["SO1", "A"], ["SO2", "A", "=2*3"]]):
            sheet.write_row(number, 0, row)
        sheet.write_formula("C2", "=2*3", None, 6)
    assert places(faults({ORDERS: data.getvalue()}, orders=None)) == [(ORDERS, 3, "quantity")]


def test_a_merged_name_holds_for_each_row_but_a_number_does_not(load, faults):
    table = [[*HEADER, "delivered"], ["SO1", "A", 5, 1], ["SO1", "B", 2, 1]]
    plant = load({ORDERS: workbook(*table, merged="A2:A3")}, orders=None)
    assert lines(plant) == [("SO1", "A", 4), ("SO1", "B", 1)]
    found = faults({ORDERS: workbook(*table, merged="D2:D3")}, orders=None)
    assert places(found) == [(ORDERS, 3, "delivered")]


def test_the_sheet_with_the_table_is_found(load):
    plant = load({ORDERS: workbook(HEADER, ["SO1", "A", 5], Notes=[["hello"]])}, orders=None)
    assert lines(plant) == [("SO1", "A", 5)]
    assert 'not "Notes"' in remarks(plant)[0]


def test_two_such_sheets_need_the_setting(load, faults):
    files = {ORDERS: workbook(HEADER, ["SO1", "A", 5], Old=[HEADER, ["SO0", "A", 1]])}
    assert "[input.sheets]" in faults(files, orders=None)[0].message
    plant = load(files, orders=None, settings='[input.sheets]\norders = "Data"\n')
    assert lines(plant) == [("SO1", "A", 5)]


def far_corner():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["ZZ1000000"] = "x"
    book.save(data := io.BytesIO())
    return data.getvalue()


def huge_when_unpacked():
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("xl/sharedStrings.xml", "")
        archive.filelist[0].file_size = 10**9
    return data.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (far_corner, "cells in a sheet"),
        (huge_when_unpacked, "when unpacked"),
        (lambda: workbook(HEADER)[:900], "damaged"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(500), "old .xls"),
        (workbook, "is empty"),
    ],
)
def test_unusable_workbooks_are_refused(faults, content, cause):
    [fault] = faults({ORDERS: content()}, orders=None)
    assert cause in fault.message
