from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import pytest

from tests.ingest.views import HEADER, days, places, remarks, rows, table

ONLY_A = table(f"{HEADER}|SO1,A,5")


@pytest.mark.parametrize(
    ("text", "quantity"),
    [
        ("quantity,Base Quantity|A,W,200,100", 2),
        ("quantity,Scrap %|A,W,1,10", Decimal("1.1")),
        ("quantity,per,Attrition,Yield|A,W,1,3,5%,0.7", Fraction(1, 2)),
        ("quantity|A,W,0.166666666666667", Fraction(1, 6)),
        ("quantity|A,W,24|A,W,4", 28),
        ("quantity,UOM|A,W,2,Dozen", 24),
        ("quantity,Valid From,Valid To|A,W,1,,2026-03-02|A,old,1,,2025-12-31|A,W,7,2026-03-03,", 1),
        ("quantity,Status|A,W,1,Released|A,W,x,Obsolete", 1),
        ("quantity,Active|A,W,1,X|A,W,5,", 1),
        ("quantity,Version,Is Default|A,W,9,1,no|A,W,1,2,yes|A,W,2,2,", 3),
        ("quantity,Fixed quantity,Scrap rate,Notes|A,W,4,0,0,by hand", 4),
    ],
)
def test_what_one_piece_needs(load, text, quantity):
    plant = load(bom=table(f"product,part,{text}"), orders=ONLY_A)
    assert rows(plant.bom) == [("A", "W", quantity)]
    assert not remarks(plant)


def test_a_quantity_before_the_component_is_the_output(load):
    bom = table("product,Quantity,Component,Component Quantity|A,4,W,2")
    assert rows(load(bom=bom, orders=ONLY_A).bom) == [("A", "W", 0.5)]


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("quantity,Fixed quantity|A,W,5,1", "Fixed quantity", 'bom = ["Fixed quantity"]'),
        ("quantity,Alternative Item Group|A,W,5,G1", "Alternative Item Group", "substitute"),
        ("quantity,Scrap factor|A,W,5,0.1", "Scrap factor", "share of 1"),
        ("quantity,Scrap %,Operation scrap %|A,W,5,2,2", "Operation scrap %", "combine"),
        ("quantity,Line Type|A,W,5,Co-product", "Line Type", "not plain components"),
        ("quantity,Version|A,W,1,1|A,W,2,2", "Version", "mark one"),
        ("quantity,Active|A,W,1,TRUE|A,W,2,", "Active", "yes or no"),
        ("quantity,unit|A,W,1,m", "unit", "has no unit"),
    ],
)
def test_what_cannot_be_applied_is_refused(faults, text, column, words):
    [fault] = faults(bom=table(f"product,part,{text}"), orders=ONLY_A)
    assert fault.column_name == column
    assert words in fault.message


def test_units_are_converted_to_the_items(load_items, item_faults):
    bom = table("parent,component,quantity,unit|A,wire,50,cm|B,wire,2,reels|W,wire,1,ft")
    plant = load_items(bom=bom, units=table("unit,equals,of,item|reel,9,m,|reel,500,m,wire"))
    assert list(plant.bom["quantity"]) == [0.5, 1000, Decimal("0.3048")]
    [fault] = item_faults(bom=table("parent,component,quantity,unit|A,wire,2,kg"))
    assert '"kg" cannot be converted: "wire" is counted in "m"' in fault.message
    [fault] = item_faults(units=table("unit,equals,of|reel,500,m|reel,2,km"))
    assert places([fault]) == [("units.csv", 3, "equals")]


def test_a_cycle_is_refused_with_its_path(item_faults):
    cycle, loop = item_faults(bom=table("parent,component,quantity|A,B,1|B,W,1|W,B,1|wire,wire,1"))
    assert '"B" -> "W" -> "B"' in cycle.message
    assert '"wire" -> "wire"' in loop.message


def test_the_depth_has_a_limit(load_items, item_faults):
    def chain(levels):
        names = ["A", "B", "W", *range(levels - 3)]
        lines = "|".join(f"{a},{b},1" for a, b in pairwise(names))
        items = "|".join(f"{name},1" for name in names)
        return {
            "items": table(f"item,margin|{items}"),
            "bom": table(f"parent,component,quantity|{lines}"),
        }

    assert len(load_items(**chain(100)).bom) == 99
    [fault] = item_faults(**chain(101))
    assert "limit of 100 levels" in fault.message


def test_a_sub_assembly_listed_under_each_parent_counts_once(load_items):
    bom = table("level,parent,component,quantity|1,A,W,2|2,W,wire,3|1,B,W,1|2,W,wire,3")
    assert rows(load_items(bom=bom).bom) == [("A", "W", 2), ("W", "wire", 3), ("B", "W", 1)]


def test_doubtful_bills_get_a_warning(load_items):
    twice = table("parent,component,quantity|A,W,2|A,wire,1|B,W,1|A,W,2|A,wire,1")
    [warning] = remarks(load_items(bom=twice))
    assert 'bill of "A" is there more than once' in warning
    dated = table("parent,component,quantity,valid_to|A,W,2,2026-03-03|B,W,1,2026-01-01")
    changing, expired = remarks(load_items(bom=dated, settings=days(5)))
    assert '"A" has no valid bill on 2026-03-04' in changing
    assert 'no row is in force on 2026-03-02 for "B"' in expired


def test_a_third_level_of_products_and_parts_is_told(load):
    lists = {
        "products": table("product,margin|A,10|W,0"),
        "parts": table("part,lot_size|W,1|blank,1"),
        "orders": ONLY_A,
    }
    [warning] = remarks(load(bom=table("product,part,quantity|A,W,1|W,blank,1"), **lists))
    assert "items.csv" in warning
    assert not remarks(load(bom=table("product,part,quantity|A,W,1|W,W,1|W,blank,1"), **lists))
