"""Safety stock, order sizes, suppliers, alternatives and validity dates, from synthetic exports."""

import pytest

from tests.ingest.erp.master_data.plants import bill, column, notes
from tests.ingest.views import days, remarks, rows, table

FIGURES = ("safety_stock", "min_purchase", "purchase_multiple", "supplier", "lead_days")
ERPNEXT_BILL = "ID,Item,Item Code (Items),Qty (Items)"
ODOO_BILL = table("Product,BoM Lines/Component,BoM Lines/Quantity|A,W,1")
CENTRAL_BILL = table("Production BOM No.,No.,Quantity per|B1,W,1")
CS12 = "Explosion level,Component number,Comp. Qty (CUn)"


def figures(plant, item):
    [own] = plant.items[plant.items["item"] == item].dropna(axis=1).to_dict("records")
    return [own.get(name) for name in FIGURES]


def dates(table, *columns):
    shown = table.assign(**{x: table[x].dt.day.fillna(0) for x in ("valid_from", "valid_to")})
    return rows(shown, *columns, "valid_from", "valid_to")


@pytest.mark.parametrize(
    ("items", "bom", "multiple", "lot_size"),
    [
        (
            "Item Code,Standard Selling Rate,Valuation Rate,Safety Stock,Minimum Order Qty,"
            "Lead Time in days,Company (Item Defaults),Default Supplier (Item Defaults)|"
            "A,25,15,0,5,0,Works,|W,0,1,30,100,7,Sales,|,,,,,,Works,Acme",
            table(f"{ERPNEXT_BILL}|B1,A,W,1"),
            None,
            1,
        ),
        (
            "Internal Reference,Sales Price,Cost,Vendors/Vendor,Vendors/Sequence,Vendors/Quantity,"
            "Vendors/Delivery Lead Time,Vendors/End Date,Reordering Rules/Min Quantity,"
            "Reordering Rules/Max Quantity,Reordering Rules/Multiple Quantity|A,25,15,,,,,,0,0,4|"
            "W,0,1,Old,1,1,2,2025-12-31,10,90,25|,,,Other,3,1,2,,20,90,25|,,,Acme,2,500,7,,,,|"
            ",,,Acme,2,100,7,,,,",
            ODOO_BILL,
            25,
            4,
        ),
        (
            "No.,Unit Price,Unit Cost,Production BOM No.,Safety Stock Quantity,Vendor No.,"
            "Minimum Order Quantity,Order Multiple,Lead Time Calculation|A,25,15,B1,0,,0,4,|"
            "W,0,1,,30,Acme,100,25,1W",
            CENTRAL_BILL,
            25,
            4,
        ),
        (
            "Material,margin,Procurement type,Safety Stock,Minimum Lot Size,Rounding value,"
            "Fixed lot size,Planned Deliv. Time,GR processing time,Vendor|A,10,E,0,0,0,4,0,0,|"
            "W,,F,30,100,25,0,6,1,Acme",
            table(f"{CS12}|.1,W,1"),
            25,
            4,
        ),
    ],
)
def test_each_system_gives_an_items_policy(read, items, bom, multiple, lot_size):
    plant = read(items=table(items), bom=bom)
    assert figures(plant, "W") == [30, 100, multiple, "Acme", 7]
    assert not any(figures(plant, "A"))
    assert (column(plant, "lot_size")["A"], remarks(plant)) == (lot_size, [])


def test_a_price_break_is_in_the_purchase_unit_and_one_of_1_is_no_minimum(read):
    header = "Internal Reference,Sales Price,Cost,Unit of Measure,Purchase UoM,Vendors/Quantity"
    items = f"{header}|A,25,15,Units,Units,|W,0,1,Units,Dozens,5|S,0,1,Units,Units,50|,,,,,1"
    assert column(read(items=table(items), bom=ODOO_BILL), "min_purchase") == {
        "A": 0,
        "W": 60,
        "S": 0,
    }


def test_further_vendors_may_have_rows_of_their_own(read):
    items = "Internal Reference,Sales Price,Cost,Vendors|A,25,15,|W,0,1,Acme|,,,Other"
    assert column(read(items=table(items)), "supplier") == {"W": "Acme"}


@pytest.mark.parametrize(
    "substitutes",
    [
        "ID,Item Code,Alternative Item Code,Two-way|1,S,W,1|2,A,B,0",
        "Type,No.,Substitute Type,Substitute No.,Interchangeable|Item,W,Item,S,Yes|"
        "Item,S,Item,W,Yes|Item,W,Catalog Item,X,No",
    ],
)
def test_alternative_items_stand_in_where_a_bill_has_the_component(read, substitutes):
    plant = read(bom=table(f"{ERPNEXT_BILL}|B1,A,W,1"), substitutes=table(substitutes))
    assert rows(plant.substitutes, "component", "substitute", "ratio") == [("W", "S", 1)]
    assert remarks(plant) == [] and "left out" in notes(plant)


def test_a_line_may_forbid_alternatives(read):
    plant = read(
        bom=table(f"{ERPNEXT_BILL},Allow Alternative Item (Items)|B1,A,W,1,0|B2,B,W,1,1"),
        substitutes=table("Item Code,Alternative Item Code|W,S"),
    )
    assert rows(plant.substitutes, "parent", "component") == [("B", "W")]


def test_an_alternative_item_group_needs_only_one_of_its_lines(read):
    plant = read(
        items=table("item,margin|A,10|W,|S,"),
        bom=table(f"{CS12},AltItemGroup,Usage probability|.1,S,6,01,0|.1,W,2,01,100"),
    )
    assert (bill(plant), remarks(plant)) == ({"A>W": 2}, [])
    assert rows(plant.substitutes) == [("A", "W", "S", 3)]


def test_a_version_that_starts_within_the_horizon_takes_over_then(read):
    version = "Version Code,Status,Version Starting Date"
    plant = read(
        settings=days(5),
        capacity=None,
        calendar=table("machine,day,minutes|M1,Mon-Fri,480"),
        items=table("No.,Unit Price,Unit Cost,Production BOM No.,Routing No.|A,25,15,B,R|W,0,1,,"),
        bom=table(
            f"Production BOM No.,{version},No.,Quantity per|B,,Certified,,W,1|"
            "B,V2,Certified,2026-03-04,W,2"
        ),
        routings=table(
            f"Routing No.,{version},Operation No.,No.,Run Time (minutes)|R,,Certified,,10,M1,5|"
            "R,V2,Certified,2026-03-05,10,M1,3"
        ),
    )
    assert dates(plant.bom, "quantity") == [(1, 0, 3), (2, 4, 0)]
    assert dates(plant.routings, "step", "minutes_per_lot") == [("10", 5, 0, 4), ("10", 3, 5, 0)]
    assert remarks(plant) == []


def test_the_lines_of_cs12_have_their_dates(read):
    lines = ".1,W,1,01.01.2020,03.03.2026|.1,S,1,04.03.2026,31.12.9999"
    plant = read(
        settings=days(5),
        items=table("item,margin|A,10|W,|S,"),
        bom=table(f"{CS12},Valid From,Valid to|{lines}"),
    )
    assert dates(plant.bom, "component") == [("W", 0, 3), ("S", 4, 0)]


@pytest.mark.parametrize(
    "receipts",
    [
        "Document No.,Buy-from Vendor No.,No.,Outstanding Quantity,Expected Receipt Date",
        "Purchasing Document,Vendor/supplying plant,Material,To be del.,Delivery Date",
    ],
)
def test_a_purchase_names_its_supplier(read, receipts):
    plant = read(receipts=table(f"{receipts}|P1,Acme,W,5,2026-03-04"))
    assert rows(plant.receipts, "reference", "supplier") == [("P1", "Acme")]
