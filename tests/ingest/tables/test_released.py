import pytest

from tests.ingest.views import rows

RELEASED = "part,step,machine,lots\n"
PLANT = {
    "parts": "part,lot_size\nW,2\nV,1\nBought,1\n",
    "routings": "part,step,machine,minutes_per_lot\n"
    "W,10,M1,0.1\nW,20,M2,2\nW,20,M3,2\nV,10,M1,0.1\nV,20,M2,1\n",
    "capacity": "machine,minutes\nM1,0.3\nM2,3\nM3,3\n",
}


def test_lots_that_fit_exactly_add_up(load):
    plant = load(released=RELEASED + "V,10.0,M1,1\nV,010,M1,2\nV,20,M2,3\n", **PLANT)
    assert rows(plant.released) == [("V", "10", "M1", 3), ("V", "20", "M2", 3)]


@pytest.mark.parametrize(
    ("released", "words"),
    [
        ("W,10,M1,4", 'need 0.4 minutes of machine "M1", which has 0.3'),
        ("W,20,M2,1\nV,10,M1,2", 'need 4 minutes of machine "M2"'),
        ("W,10,M1,3", 'step 20, and the machines "M2", "M3"'),
        ("W,30,M1,1", "no step"),
        ("W,10,M2,1", 'name one of "M1"'),
        ("Bought,10,M1,1", "no routing"),
        ("X,10,M1,1", "not in parts.csv"),
    ],
)
def test_lots_that_cannot_run_are_refused(faults, released, words):
    [fault] = faults(released=f"{RELEASED}{released}\n", **PLANT)
    assert fault.file == "released/2026-03-02.csv"
    assert words in fault.message


def test_material_is_drawn_once_for_all_steps(load, faults):
    tables = PLANT | {
        "released": RELEASED + "W,10,M1,1\nW,20,M3,1\n",
        "part_materials": "part,material,quantity\nW,Wire,1.5\n",
    }
    assert len(load(materials="material,available\nWire,3\n", **tables).released) == 2
    [fault] = faults(materials="material,available\nWire,2.9\n", **tables)
    assert 'need 3 of material "Wire"' in fault.message


def test_lots_that_are_done_take_no_more_time_or_components(load_items, item_faults):
    tables = {
        "routings": "item,step,machine,minutes_per_lot,setup_minutes\nW,1,M1,3,1\nW,2,M1,1,0\n",
        "bom": "parent,component,quantity\nA,W,1\nB,W,1\nW,wire,1\n",
        "stock": "item,quantity\nwire,1\n",
    }
    header = "item,step,machine,lots,done\n"
    plant = load_items(released=header + "W,1,M1,5,0\nW,2,M1,5,4\n", **tables)
    assert list(plant.released["done"]) == [0, 4]
    time, wire = item_faults(released=header + "W,1,M1,5,3\n", **tables)
    assert 'need 12 minutes of machine "M1"' in time.message
    assert 'need 2 of material "wire"' in wire.message
    [fault] = item_faults(released=header + "W,1,M1,1,2\n", **tables)
    assert fault.column_name == "done"
