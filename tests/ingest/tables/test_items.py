from decimal import Decimal

import pandas as pd
import pytest

from tests.ingest.views import HEADER, ORDERS, days, lines, places, remarks, rows, table


@pytest.mark.parametrize(
    ("text", "margin", "on_hand"),
    [
        ("margin,Actual Qty|A,10,5", 10, 5),
        ("Sales Price,Unit Cost,Price Unit|A,250,150,100", 1, 0),
        ("margin,Price,Cost,Margin %,Currency|A,10,on request,1,40,EUR", 10, 0),
        ("margin,Warehouse,On hand,Blocked Qty|A,10,North,5,1|A,,South,2,", 10, 6),
        ("margin,Unrestricted,Blocked|A,10,5,9", 10, 5),
    ],
)
def test_a_products_margin_and_stock(load, text, margin, on_hand):
    plant = load(
        products=table(f"product,{text}"),
        bom=table("product,part,quantity|A,W,1"),
        orders=table(f"{HEADER}|SO1,A,5"),
    )
    assert rows(plant.products) == [("A", margin, on_hand)]
    assert not remarks(plant)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Margin %|A,40|B,30", "not a percentage"),
        ("margin,Currency|A,10,EUR|B,6,USD", "more than one currency"),
        ("margin,on_hand|A,10,1|B,6,0|A,10,2", "add a location column"),
        ("margin,Location|A,10,N|B,6,N|A,11,S", "another margin in row 2"),
    ],
)
def test_unclear_products_are_refused(faults, text, words):
    [fault] = faults(products=table(f"product,{text}"))
    assert words in fault.message
    assert "did you mean" not in fault.message


def test_the_item_layout_has_its_defaults(load_items):
    plant = load_items(
        items=table("item,margin,lot_size,lead_days,holding_cost|A,10,,,|B,6,5,2,0.1|W,,,,")
    )
    assert rows(plant.items, "item", "margin", "on_hand", "lot_size", "holding_cost") == [
        ("A", 10, 0, 1, 0),
        ("B", 6, 0, 5, Decimal("0.1")),
        ("W", None, 0, 1, 0),
    ]
    assert plant.items["lead_days"].tolist() == [pd.NA, 2, pd.NA]
    assert plant.has_item_layout
    assert plant.products.empty


def test_both_layouts_are_refused(item_faults):
    [fault] = item_faults(parts="part,lot_size\nW,1\n")
    assert 'takes the place of "parts.csv"' in fault.message


def test_an_ordered_line_needs_a_margin(item_faults):
    found = item_faults(orders=table(f"{HEADER},margin|SO1,W,1,3|SO2,W,1,|SO3,A,1,"))
    assert places(found) == [(ORDERS, 3, "product")]


def test_lines_far_ahead_are_left_out(load_items):
    orders = f"{HEADER},due,late_cost|1,A,1,2026-03-05,0.5|2,A,1,2026-03-06,|3,A,1,,"
    plant = load_items(orders=table(orders), settings=days(2, "build_ahead_days = 2"))
    assert lines(plant) == [("1", "A", 1), ("3", "A", 1)]
    assert list(plant.orders["late_cost"]) == [0.5, None]
    assert "1 line left out" in remarks(plant, "info")[0]


def test_stock_adds_up_and_replaces_on_hand(load_items):
    items = table("item,margin,on_hand,unit|A,10,7,|B,6,,|W,,1,|wire,,99,m")
    stock = "item,quantity,unit,status|wire,2,km,|wire,-500,,|W,4,,Available|W,9,,Quarantine"
    plant = load_items(items=items, stock=table(stock))
    assert list(plant.items["on_hand"]) == [0, 0, 4, 1500]
    assert 'no row for "A"' in remarks(plant)[0]
    of_the_day = load_items({"stock/2026-03-02.csv": table("item,quantity|A,3")})
    assert list(of_the_day.items["on_hand"]) == [3, 0, 0, 0]


def test_stock_is_of_known_items(item_faults):
    found = item_faults(stock=table("item,quantity|W,-1|wyre,1"))
    assert places(found) == [("stock.csv", 3, "item")]


def test_receipts_are_what_is_still_to_come(load_items):
    receipts = (
        "item,Date,Expected Date,Qty,Received Qty,UOM,Status,PO"
        "|wire,2026-01-05,2026-02-27,2,0.5,km,Open,P1|W,2026-01-05,2026-03-02,4,,,,"
        "|W,2026-01-05,2026-01-09,4,4,,Open,P3|gone,,,4,0,,Cancelled,P4"
    )
    plant = load_items(receipts=table(receipts))
    assert rows(plant.receipts, "item", "date", "quantity") == [
        ("wire", pd.Timestamp("2026-03-03"), 1500),
        ("W", pd.Timestamp("2026-03-02"), 4),
    ]
    [warning] = remarks(plant)
    assert '1 overdue receipt, of "wire", now expected on 2026-03-03' in warning


def test_a_receipt_of_products_and_parts_names_one(load, faults):
    assert len(load(receipts=table("item,date,quantity|W,2026-03-04,3")).receipts) == 1
    [fault] = faults(receipts=table("item,date,quantity|w,2026-03-04,3"))
    assert 'did you mean "W"' in fault.message


def test_an_id_in_scientific_notation_is_called_that(load_items, item_faults):
    bom = table("parent,component,quantity|A,4.00712E+12,1")
    [fault] = item_faults(bom=bom)
    assert "scientific notation" in fault.message
    plant = load_items(bom=bom, items=table("item,margin|A,1|B,1|W,|4.00712E+12,"))
    assert ["scientific notation" in warning for warning in remarks(plant)] == [True, True]
