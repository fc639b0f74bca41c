import csv
import io
from decimal import Decimal
from fractions import Fraction

import pytest

from tests.ingest.erp.master_data.plants import TWO_MACHINES, arrivals, bill, column, notes, steps
from tests.ingest.formats.test_workbook import workbook
from tests.ingest.views import places, remarks

ITEMS = """\
ID,Item Code,Item Name,Item Group,Default Unit of Measure,Disabled,Maintain Stock,\
Standard Selling Rate,Valuation Rate,Is Fixed Asset,Default BOM,End of Life
A,A,Pump,Products,Nos,0,1,90.5,60,0,BOM-A-002,2099-12-31
W,W,Rotor,Parts,Nos,0,1,0,4,0,BOM-W-001,2099-12-31
rod,rod,Steel rod,Raw,Meter,0,1,0,2,0,,2099-12-31
"""
BILLS = """\
ID,Item,Quantity,Is Active,Is Default,Company,Currency,Total Cost,ID (Items),Item Code (Items),\
Qty (Items),UOM (Items),Rate (Items),Operation (Operations),Workstation (Operations),\
Operation Time (Operations),Hour Rate (Operations)
BOM-A-001,A,1,1,0,Works,EUR,1,a1,W,7,Nos,4,Fit,M1,9,30
BOM-A-002,A,2,1,1,Works,EUR,1,a2,W,2,Nos,4,Fit,M2,5,30
,,,,,,,,a3,rod,30,Centimeter,2,Test,M1,1,30
,,,,,,,,a4,W,4,Nos,4,Fit,M2,3,30
BOM-W-001,W,3,1,1,Works,EUR,1,w1,rod,1,Meter,2,Turn,M1,10,30
,,,,,,,,,,,,,Grind,M2,6,30
"""
SHORT = "ID,Item,Quantity,Item Code (Items),Qty (Items)"
OPERATION = "Operation (Operations),Workstation (Operations),Operation Time (Operations)"


def as_workbook(text):
    def typed(cell):
        return float(cell) if cell.replace(".", "").isdigit() else cell or None

    return workbook(*([*map(typed, row)] for row in csv.reader(io.StringIO(text))))


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_a_bill_export_gives_bills_and_routings(read, form):
    encoded = as_workbook if form == "xlsx" else str
    files = {f"items.{form}": encoded(ITEMS), f"bom.{form}": encoded(BILLS)}
    plant = read(files, items=None, bom=None, capacity=TWO_MACHINES)
    assert column(plant, "margin") == {"A": Decimal("30.5")}
    assert bill(plant) == {"A>W": 3, "A>rod": Fraction(15, 100), "W>rod": Fraction(1, 3)}
    assert steps(plant) == [
        ("A", "Fit", "M2", 2.5),
        ("A", "Test", "M1", 0.5),
        ("A", "Fit (3)", "M2", 1.5),
        ("W", "Turn", "M1", Fraction(10, 3)),
        ("W", "Grind", "M2", 2),
    ]
    assert '"BOM-A-002" counts, as it is the default' in notes(plant)
    assert remarks(plant) == []


def test_the_same_export_under_both_names_counts_once(read):
    plant = read(items=ITEMS, bom=BILLS, routings=BILLS, capacity=TWO_MACHINES)
    assert len(plant.routings) == 5


@pytest.mark.parametrize(
    "header",
    [
        "name,item,quantity,items.item_code,items.qty",
        "ID,ITEM,QUANTITY,Item Code（Items）,qty_items",
        "ID,Item,Quantity,Item Code (BOM Item),Qty (BOM Item)",
    ],
)
def test_other_spellings_and_repeated_parent_cells(read, header):
    plant = read(bom=f"{header}\nB1,A,2,W,4\nB1,A,2,S,1\n")
    assert bill(plant) == {"A>W": 2, "A>S": Fraction(1, 2)}


def test_flags_with_a_point_and_a_row_of_totals(read):
    plant = read(bom=f"{SHORT},Is Active\nB0,A,1,W,9,0.0\nB1,A,1,W,2,1.0\nTotal,,2,,11,1\n")
    assert bill(plant) == {"A>W": 2}


def test_the_stock_quantity_needs_no_unit(read):
    bom = f"{SHORT},UOM (Items),Stock Qty (Items),% Process Loss\nB1,A,1,W,2,Box,24,20\n"
    assert bill(read(bom=bom)) == {"A>W": 30}


def test_a_fixed_time_is_a_setup(read):
    plant = read(bom=f"{SHORT},{OPERATION},Fixed Time (Operations)\nB1,A,5,W,1,Bake,M1,45,1\n")
    assert plant.routings[["minutes_per_lot", "setup_minutes"]].to_numpy().tolist() == [[0, 45]]


def test_bills_without_a_default_or_not_in_use_get_a_warning(read):
    plant = read(bom=f"{SHORT},Is Active\nB1,A,1,W,2,1\nB2,A,1,W,3,1\nB3,S,1,W,1,0\n")
    assert bill(plant) == {"A>W": 2}
    tie, unused = remarks(plant)
    assert "none is the default" in tie
    assert 'no bill of "S" is in use' in unused


def test_faults_name_the_exports_own_row_and_header(refused):
    found = refused(bom=f"{SHORT},Is Active\nB0,A,1,W,many,0\nB1,A,1,W,2,1\n,,,X,1,\n")
    assert places(found) == [("bom.csv", 4, "Item Code (Items)")]
    found = refused(bom=f"{SHORT}\nB1,A,0,W,2\nB2,S,1,W,1\n,,,B,many\n")
    assert places(found) == [("bom.csv", 2, "Quantity"), ("bom.csv", 4, "Qty (Items)")]


def test_an_unknown_column_is_not_dropped_in_silence(read):
    bom = f"{SHORT},Wastage Class (Items)\nB1,A,1,W,2,high\n"
    [warning] = remarks(read(bom=bom))
    assert "Wastage Class (Items)" in warning
    assert remarks(read(bom=bom, settings='[input.ignore]\nbom = ["Wastage Class (Items)"]')) == []


def test_a_planners_own_columns_count(read):
    items = "Item Code,Standard Selling Rate,Valuation Rate,margin,lot_size\nA,9,1,3,5\nW,0,1,,\n"
    plant = read(items=items)
    assert column(plant, "margin") == {"A": 3}
    assert column(plant, "lot_size") == {"A": 5, "W": 1}


def test_stock_adds_up_and_what_is_reserved_stays(read):
    stock = (
        "Item Code,Item Name,Warehouse,UOM,Actual Qty,Ordered Qty,Reserved Qty,Projected Qty\n"
        "rod,Steel rod,Stores,Meter,20,50,15,55\nrod,Steel rod,Line,Meter,-2.5,0,0,-2.5\n"
        "W,Rotor,Line,Nos,-1,0,0,-1\nTotal,,,,16.5,50,15,51.5\n"
    )
    plant = read(items=ITEMS, stock=stock)
    assert column(plant, "on_hand") == {"A": 0, "W": 0, "rod": 17.5}
    [warning] = remarks(plant)
    assert 'the stock of "W" is -1' in warning


def test_purchases_are_in_the_purchase_unit(read):
    items = (
        "Item Code,Default Unit of Measure,Default Purchase Unit of Measure,UOM (UOMs),"
        "Conversion Factor (UOMs),margin\nA,Nos,,Nos,1,10\nW,Nos,Box,Nos,1,\n,,,Box,25,\n"
    )
    receipts = (
        "Date,Required By,Purchase Order,Status,Supplier,Item Code,Qty,Received Qty,Pending Qty\n"
        "2026-02-01,2026-03-04,PO1,To Receive and Bill,Mill,W,5,3,2\n"
        "2026-02-01,2026-03-05,PO2,On Hold,Mill,W,5,0,5\n"
        "2026-02-01,2026-03-06,PO3,To Receive,Mill,W,5,5,0\nTotal,,,,,,15,8,7\n"
    )
    plant = read(items=items, receipts=receipts)
    assert arrivals(plant) == [("W", 4, 50)]
    assert remarks(plant) == []


def test_a_rate_is_harmless_but_a_scrap_rate_is_not(read):
    plant = read(bom=f"{SHORT},Rate (Items),Scrap Rate (Items)\nB1,A,1,W,2,9,50%\n")
    assert bill(plant) == {"A>W": 3}
    assert remarks(plant) == []
