import pytest

from tests.ingest.erp.master_data.plants import bill
from tests.ingest.views import places, remarks

TREE = [("A", 1, 1), ("S", 2, 2), ("W", 3, 6), ("W", 1, 1), ("B", 1, 1), ("S", 5, 5), ("W", 3, 15)]
EXPECTED = {"A>S": 2, "S>W": 3, "A>W": 1, "B>S": 5}


def indented(levels, header="Level,Item,Qty", is_total=False):
    rows = zip(levels.split(), TREE, strict=True)
    lines = (f"{level},{item},{total if is_total else each}" for level, (item, each, total) in rows)
    return "\n".join([header, *lines])


@pytest.mark.parametrize(
    "levels",
    ["0 1 2 1 0 1 2", "1 2 3 2 1 2 3", "0 .1 ..2 0.1 0 .1 ..2", "1 1.1 1.1.1 1.2 2 2.1 2.1.1"],
)
def test_a_shared_sub_assembly_counts_once(read, levels):
    plant = read(bom=indented(levels))
    assert bill(plant) == EXPECTED
    assert remarks(plant) == []


@pytest.mark.parametrize("header", ["Total Quantity", "Extended Qty"])
def test_totals_are_divided_by_the_parents(read, header):
    assert bill(read(bom=indented("0 1 2 1 0 1 2", f"Level,Item,{header}", True))) == EXPECTED


def test_listings_that_disagree_are_refused(refused):
    [fault] = refused(bom=indented("0 1 2 1 0 1 2", is_total=True))
    assert fault.row == 8
    assert "Total Quantity" in fault.message


@pytest.mark.parametrize(("levels", "row"), [("0 2 2 1 0 1 2", 3), ("0 1 x 1 0 1 2", 4)])
def test_a_bad_level_is_refused(refused, levels, row):
    assert places(refused(bom=indented(levels))) == [("bom.csv", row, "Level")]


@pytest.mark.parametrize(
    "rows",
    [
        "1,A,S,2 2,S,W,3 1,A,W,1 1,B,S,5 2,S,W,3",
        "1,A,S,2 1,A,W,1 1,B,S,5 2,S,W,3",
        "2,S,W,3 1,A,S,2 1,B,S,5 1,A,W,1",
    ],
)
def test_a_level_beside_a_parent(read, rows):
    plant = read(bom="\n".join(["Level,Parent,Component,Quantity", *rows.split()]))
    assert bill(plant) == EXPECTED
    assert remarks(plant) == []


def test_a_lines_other_qualifiers_apply(read):
    bom = "Level,Item,Qty,Scrap %,Valid To\n0,A,1,,\n1,W,2,50,\n1,S,1,0,2026-01-01\n"
    assert bill(read(bom=bom)) == {"A>W": 3}


def test_other_headers_are_matched_by_meaning(read):
    plant = read(bom=indented("0 1 2 1 0 1 2", "BOM Level,Component Part No.,Quantity Required"))
    assert bill(plant) == EXPECTED


def test_an_item_may_be_called_level(read):
    plant = read(items="item,margin\nA,1\nLevel,\n", bom="parent,component,quantity\nA,Level,2\n")
    assert bill(plant) == {"A>Level": 2}
