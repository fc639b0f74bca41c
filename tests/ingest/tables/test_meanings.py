"""Figures of plain files that do not mean what they seem to."""

import pytest

from tests.ingest.views import days, places, remarks, rows, table

WITH_GLUE = table("parent,component,quantity|A,W,1|A,glue,2|B,W,1")


def figures(plant, column):
    return dict(rows(plant.items.dropna(subset=column), "item", column))


@pytest.mark.parametrize(
    ("header", "kept", "not_kept"),
    [
        ("Maintain Stock", "1", "0"),
        ("Track Inventory", "True", "False"),
        ("Item Type", "Stock", "Service"),
        ("type", "", "Non-Inventory"),
    ],
)
def test_what_keeps_no_stock_is_always_to_be_had(load_items, header, kept, not_kept):
    items = f"item,margin,{header}|A,10,{kept}|B,6,{kept}|W,,{not_kept}|glue,,{not_kept}"
    plant = load_items(items=table(items), bom=WITH_GLUE)
    assert figures(plant, "lead_days") == {"glue": 0}
    assert remarks(plant) == []


def test_a_consumable_that_is_counted_still_limits(load_items):
    items = table("item,margin,type,on_hand|A,10,,|B,6,,|W,,,|glue,,Consumable,5")
    assert figures(load_items(items=items, bom=WITH_GLUE), "lead_days") == {}


def test_a_consumable_line_draws_nothing(load_items):
    plant = load_items(bom=table("parent,component,quantity,Consumable|A,W,1,no|A,wire,1,yes"))
    assert rows(plant.bom) == [("A", "W", 1)]


def test_a_bundle_without_contents_gets_a_warning_and_a_service_none(load_items):
    items = table("item,margin,stocked,type|A,10,,|B,6,,|W,,,|SET,9,no,|FIT,9,no,Service")
    plant = load_items(items=items, orders=table("order_id,product,quantity|1,SET,1|2,FIT,1"))
    [warning] = remarks(plant)
    assert '"SET", which' in warning and "bundle" in warning


def test_an_item_that_is_bought_keeps_no_bill_or_routing(load_items):
    items = table("item,margin,Make or Buy,purchase_days|A,10,Make,9|B,6,Buy,4|W,,Buy,2")
    plant = load_items(items=items)
    assert rows(plant.bom) == [("A", "W", 2)] and plant.routings.empty
    assert figures(plant, "lead_days") == {"B": 4, "W": 2}


def test_expired_and_rejected_stock_is_not_there(load_items):
    stock = (
        "item,quantity,location,Expiry Date|W,1,Stores,2026-03-01|W,2,Stores,2026-03-03|"
        "W,4,Stores,|W,8,Rejected Goods,2030-01-01"
    )
    plant = load_items(stock=table(stock), settings=days(3))
    assert figures(plant, "on_hand")["W"] == 6
    expiring, rejected = remarks(plant)
    assert "row 3" in expiring and "within the horizon" in expiring
    assert "row 5" in rejected and "Rejected Goods" in rejected


def test_stock_below_zero_counts_as_none(load, load_items, tmp_path):
    plant = load(parts=table("part,lot_size,on_hand,location|W,1,-3,x|W,1,2,y"))
    assert plant.parts["on_hand"].tolist() == [0]
    assert remarks(plant) == [
        'parts.csv, row 2, column on_hand: the stock of "W" is -1, so it counts as none'
    ]


def test_a_cost_of_zero_gets_a_warning_if_the_item_is_ordered(load_items):
    plant = load_items(items=table("item,price,cost|A,10,0|B,6,1|W,5,0"))
    [warning] = remarks(plant)
    assert 'for "A", so the whole price' in warning


@pytest.mark.parametrize(
    ("lot_size", "pieces", "expected"),
    [(1, 100, (60, 100)), (20, 100, (60, 5)), (30, 100, (60, 3)), (250, 100, (180, 1))],
)
def test_a_cycle_takes_whole_lots(load_items, lot_size, pieces, expected):
    plant = load_items(
        items=table(f"item,margin,lot_size|A,10,|B,6,|W,,{lot_size}"),
        routings=table(f"item,step,machine,run_minutes,Pieces per Cycle|W,1,M1,60,{pieces}"),
    )
    [own] = plant.routings.to_dict("records")
    assert (own["minutes_per_lot"], own.get("lots_per_cycle", 1)) == expected


def test_a_time_for_a_piece_is_no_cycles(item_faults):
    routings = table("item,step,machine,minutes_per_piece,lots_per_cycle|W,1,M1,2,9")
    assert places(item_faults(routings=routings)) == [("routings.csv", 2, "minutes_per_piece")]


@pytest.mark.parametrize("between", [" - ", "..", " to ", "–"])
def test_a_shutdown_is_a_range_of_dates(load_items, between):
    calendar = table(f"machine,day,minutes|M1,Mon-Fri,10|*,2026-03-03{between}2026-03-04,0")
    plant = load_items(calendar=calendar, settings=days(4))
    assert plant.later_capacity["minutes"].tolist() == [0, 0, 10]
