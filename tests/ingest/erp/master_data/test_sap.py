import pytest

from tests.ingest.erp.master_data.plants import arrivals, bill, column, notes
from tests.ingest.views import remarks

ONE_PRODUCT = "item,margin,unit\nA,10,PC\nS,,PC\nW,,KG\n"
CS12 = """\
Explosion level;Item Number;Component number;Object description;Comp. Qty (CUn);Component unit;\
Item category
.1;0010;S;Rotor;4,000;PC;L
..2;0010;W;Steel;6,000;KG;L
.1;0020;;See drawing;1,000;PC;T
.1;0030;W;Steel;0,500;KG;L
"""


def test_cs12_holds_totals_for_an_item_that_has_no_row(read):
    plant = read(items=ONE_PRODUCT, bom=CS12)
    assert bill(plant) == {"A>S": 4, "S>W": 1.5, "A>W": 0.5}
    assert 'taken to be "A"' in notes(plant)
    assert remarks(plant) == []


@pytest.mark.parametrize(
    "bom",
    [
        f"Material;B\nReqd qty (PC);2,000\n\n{CS12}",
        CS12.replace(".1;0010", "0;;B;Pump;2,000;PC;\n.1;0010"),
    ],
)
def test_a_title_or_a_row_names_the_top_item_and_its_quantity(read, bom):
    plant = read(items=f"{ONE_PRODUCT}B,5,PC\n", bom=bom)
    assert bill(plant) == {"B>S": 2, "S>W": 1.5, "B>W": 0.25}


def test_an_unclear_top_item_is_asked_for(refused):
    [fault] = refused(items=f"{ONE_PRODUCT}B,5,PC\n", bom=CS12)
    assert "level 0" in fault.message


def test_mb52_counts_unrestricted_stock_on_site(read):
    stock = (
        "Material;Plant;Storage Location;Special Stock;Base Unit of Measure;Unrestricted;"
        "Value Unrestricted;In Quality Insp.;Blocked\nW;1000;0001;;KG;1.200,500;9;7,000;3,000\n"
        "W;1000;0002;;KG;10,000;9;0,000;0,000\nW;1000;;O;KG;99,000;9;0,000;0,000\n"
        "W;;;;KG;1.309,500;27;7,000;3,000\n;;;;KG;1.309,500;27;7,000;3,000\n"
    )
    plant = read(items=ONE_PRODUCT, stock=stock)
    assert column(plant, "on_hand")["W"] == 1210.5
    assert remarks(plant) == []


def test_stock_of_two_plants_gets_a_warning(read):
    plant = read(stock="Material,Plant,Unrestricted\nW,1000,1\nW,2000,2\n")
    assert '"1000", "2000"' in remarks(plant)[0]


def test_me2m_leaves_out_deleted_lines(read):
    receipts = (
        "Purchasing Document,Item,Material,Short Text,Order Quantity,Order Unit,Net Price,"
        "Still to be delivered (qty),Delivery Date,Deletion Indicator\n"
        "45001,10,W,Steel,900,G,1,500,14.03.2026,\n45001,20,W,Steel,9,KG,1,9,14.03.2026,L\n"
        "45002,10,,Repair,1,AU,1,1,14.03.2026,\n45003,10,W,Steel,9,KG,1,0,14.03.2026,\n"
    )
    plant = read(items=ONE_PRODUCT, receipts=receipts)
    assert arrivals(plant) == [("W", 14, 0.5)]
    assert remarks(plant) == []
