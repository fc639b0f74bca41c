from fractions import Fraction

import pytest

from tests.ingest.erp.master_data.plants import arrivals, bill, column, notes, steps
from tests.ingest.views import places, remarks, rows

ITEMS = """\
No.,Description,Type,Inventory,Substitutes Exist,Assembly BOM,Production BOM No.,Routing No.,\
Base Unit of Measure,Cost is Adjusted,Unit Cost,Unit Price,Vendor No.,Lead Time Calculation,Lot Size
A,Pump,Inventory,0,No,No,PB-1,RT-1,PCS,Yes,15,25,,,100
B,Twin pump,Inventory,2,No,No,PB-1,,PCS,Yes,15,21,,,0
W,Rotor,Inventory,30,Yes,No,,,PCS,Yes,1,0,V10,1W+3D,0
S,Seal,Inventory,8,No,No,,,PCS,Yes,1,0,V10,2W,0
"""
LINES = "Production BOM No.,Version Code,Type,No.,Quantity per,Scrap %,Starting Date,Ending Date\n"
BILL = f"{LINES}PB-1,,Item,W,2,0,,\n"
STEPS = "Routing No.,Operation No.,Type,No.,Setup Time,Run Time,Wait Time,Lot Size"
UNITS = "Setup Time Unit of Meas. Code,Run Time Unit of Meas. Code"
ROUTING = f"{STEPS},{UNITS}\nRT-1,10,Work Center,M1,0,1,0,0,MINUTES,MINUTES\n"
FILES = {"items": ITEMS, "bom": BILL, "routings": ROUTING}


def test_items_name_their_bills_and_routings(read):
    bom = (
        f"{LINES}PB-1,,Item,W,2,10,,\nPB-1,, ,,0,0,,\nPB-1,,Item,W,9,0,,2026-02-28\n"
        "PB-1,,Production BOM,PB-KIT,3,0,,\nPB-KIT,,Item,S,2,50,,\nPB-9,,Item,gone,1,0,,\n"
    )
    routings = (
        f"{STEPS},{UNITS}\nRT-1,100,Machine Center,M1,0,90,0,0,MINUTES,SECONDS\n"
        "RT-1,20,Work Center,M1,0.5,1,0,7,HOURS,HOURS\n"
    )
    plant = read(items=ITEMS, bom=bom, routings=routings)
    assert bill(plant) == {"A>W": Fraction(22, 10), "A>S": 9, "B>W": Fraction(22, 10), "B>S": 9}
    assert steps(plant) == [("A", "20", "M1", Fraction(60, 7)), ("A", "100", "M1", 1.5)]
    assert plant.routings["setup_minutes"].tolist() == [30, 0]
    assert column(plant, "lead_days") == {"W": 10, "S": 14}
    assert column(plant, "margin") == {"A": 10, "B": 6}
    assert set(plant.items["lot_size"]) == {1}
    assert '"Run Time" converted from HOURS' in notes(plant)
    assert remarks(plant) == []


def test_times_without_their_unit_are_asked_about(read, refused):
    routings = f"{STEPS}\nRT-1,10,Work Center,M1,0,0.5,0,0\n"
    [fault] = refused(**FILES | {"routings": routings})
    assert "Run Time Unit of Meas. Code" in fault.message
    renamed = routings.replace("Run Time", "Run Time (hours)")
    assert steps(read(**FILES | {"routings": renamed})) == [("A", "10", "M1", 30)]


@pytest.mark.parametrize("setup", ["Setup Time", "Setup Time (minutes)"])
def test_a_blank_run_time_is_not_taken_for_zero_in_silence(read, setup):
    header = f"{STEPS.replace('Setup Time', setup)},{UNITS}"
    lines = "RT-1,10,Work Center,M1,5,0,0,0,MINUTES,\nRT-1,20,Work Center,M1,5,,0,0,MINUTES,\n"
    items = ITEMS.replace("PB-1,,PCS", "PB-1,RT-1,PCS")
    plant = read(items=items, bom=BILL, routings=f"{header}\n{lines}")
    assert {minutes for *_, minutes in steps(plant)} == {0}
    [warning] = remarks(plant)
    assert "row 3" in warning and "Run Time" in warning and "only its setup time" in warning


def test_versions_never_add_up(read):
    plant = read(**FILES | {"bom": f"{BILL}PB-1,V2,Item,W,3,0,,\n"})
    assert bill(plant)["A>W"] == 2
    assert "does not say which is in use" in remarks(plant)[0]
    plant = read(**FILES | {"bom": f"{LINES}PB-1,,Item,W,2,0,,2026-01-31\nPB-1,V2,Item,W,3,0,,\n"})
    assert bill(plant)["A>W"] == 3
    assert remarks(plant) == []


@pytest.mark.parametrize(
    ("table", "text", "place"),
    [
        ("bom", f"{BILL}PB-1,,Production BOM,PB-1,1,0,,\n", (3, "No.")),
        ("bom", f"{BILL}PB-1,,Production BOM,PB-2,1,0,,\n", (3, "No.")),
        ("bom", f"{BILL}PB-1,,Artikel,S,1,0,,\n", (3, "Type")),
        (
            "bom",
            "Production BOM No.,No.,Quantity per,Calculation Formula\nPB-1,W,1,Fixed Quantity\n",
            (2, "Calculation Formula"),
        ),
        ("routings", ROUTING.replace("S,MINUTES", "S,DAYS"), (2, "Run Time Unit of Meas. Code")),
        ("items", ITEMS.replace("2W", "CM"), (5, "Lead Time Calculation")),
    ],
)
def test_what_cannot_be_applied_is_refused(refused, table, text, place):
    assert places(refused(**FILES | {table: text})) == [(f"{table}.csv", *place)]


def test_a_routing_that_is_named_but_missing_gets_a_warning(read):
    assert "no routings.csv" in remarks(read(items=ITEMS, bom=BILL))[0]
    plant = read(**FILES | {"items": ITEMS.replace("PB-1,,PCS", "PB-1,RT-2,PCS")})
    assert '"RT-2" has no lines' in remarks(plant)[0]


def test_a_work_centre_of_two_at_80_percent(read):
    machines = "No.,Name,Capacity,Efficiency,Unit of Measure Code\nM1,Lathes,2,80,MINUTES\n"
    assert rows(read(**FILES, machines=machines).routings, "minutes_per_lot") == [(0.625,)]


def test_purchase_lines(read):
    receipts = (
        "Document Type,Document No.,Buy-from Vendor No.,Type,No.,Quantity,Unit of Measure Code,"
        "Qty. per Unit of Measure,Direct Unit Cost Excl. VAT,Expected Receipt Date,"
        "Outstanding Quantity\nOrder,P1,V10,Item,W,5,BOX,12,9,3/16/2026,2\n"
        "Order,P1,V10,G/L Account,8450,1,,1,9,3/16/2026,1\n"
        "Return Order,P2,V10,Item,W,5,PCS,1,9,,5\n"
    )
    plant = read(**FILES, receipts=receipts)
    assert arrivals(plant) == [("W", 16, 24)]
    assert remarks(plant) == []
