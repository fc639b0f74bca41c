"""Values, and the tables against each other."""

from decimal import Decimal

import pytest

from tests.ingest.views import HEADER, ORDERS, places, remarks, rows

ROUTINGS = "part,step,machine,minutes_per_lot\n"
BOM = "product,part,quantity\nA,W,1\nB,W,1\n"
TWO_MACHINES = "machine,minutes\nM1,10\nM2,10\n"


def test_every_fault_of_every_file_comes_at_once(faults):
    found = faults(
        products="product,margin\nA,ten\nB,6\nB,7\n",
        parts="part,lot_size\nW,0\n",
        orders=f"{HEADER}\nSO1,A,2.5\nSO2,B,-40\nSO3,A,many\nSO4,Freight,\n",
        capacity="machine,minutes\nM1,\n",
    )
    assert places(found) == [
        ("products.csv", 2, "margin"),
        ("products.csv", 4, "product"),
        ("parts.csv", 2, "lot_size"),
        (ORDERS, 2, "quantity"),
        (ORDERS, 3, "quantity"),
        (ORDERS, 4, "quantity"),
        (ORDERS, 5, "quantity"),
        (ORDERS, 5, "product"),
        ("capacity/2026-03-02.csv", 2, "minutes"),
    ]
    assert [fault.message for fault in found[3:5]] == [
        '"2.5" must be a whole number',
        '"-40" must be 0 or more',
    ]


@pytest.mark.parametrize(
    ("tables", "file", "words"),
    [
        ({"products": ""}, "products.csv", "is empty"),
        ({"parts": None}, "parts.csv", "missing"),
        ({"orders": f"{HEADER}\nSO1,a,5\n"}, ORDERS, 'did you mean "A"'),
        ({"orders": f"{HEADER}\nSO1,A,1e13\n"}, ORDERS, "limit of 1,000,000,000,000"),
        ({"bom": BOM + "A,X,1\n"}, "bom.csv", '"X" is not in parts.csv'),
        ({"bom": BOM + "W,W,1\n"}, "bom.csv", "only two levels"),
        ({"bom": BOM + "A,B,1\n"}, "bom.csv", "only two levels"),
        ({"bom": BOM.replace("A,W,1", "A,W,1e-21")}, "bom.csv", "20 decimal places"),
        ({"bom": BOM.replace("1", "1e12"), "orders": f"{HEADER}\n1,A,1e6\n"}, ORDERS, "pieces of"),
        ({"routings": ROUTINGS + "W,1,,1\n"}, "routings.csv", "needs its machine"),
        ({"routings": ROUTINGS + "W,1,M9,1\nW,2,M9,1\n"}, "routings.csv", '"M9" has no row in cap'),
        ({"routings": ROUTINGS + "W,1,M1,1\nW,1.0,M1,2\n"}, "routings.csv", "in row 2 too"),
        ({"capacity": "machine,minutes,hours\nM1,30,8\n"}, "capacity/2026-03-02.csv", "hours"),
        ({"machines": "machine,group\nM1,M2\nM2,M2\n"}, "machines.csv", "name of a machine too"),
        (
            {"machines": "machine,group\n,G\n", "routings": ROUTINGS + "W,1,G,1\n"},
            "machines.csv",
            "blank",
        ),
        (
            {"part_materials": "part,material,quantity\nW,R,1\n"},
            "part_materials.csv",
            "materials.csv",
        ),
        (
            {
                "part_materials": "part,material,quantity\nW,Wir,1\n",
                "materials": "material,available\nWire,1\n",
            },
            "part_materials.csv",
            'did you mean "Wire"',
        ),
        ({"settings": '[input.columns.orders]\nquantty = "Menge"\n'}, "pmd.toml", '"quantity"'),
    ],
)
def test_one_fault_gives_one_message(faults, tables, file, words):
    [fault] = faults(**tables)
    assert fault.file == file
    assert words in fault.message


def test_amounts_are_exact_and_margins_may_be_negative(load):
    digits = "999999999999.00000000000000000001"
    plant = load(products=f"product,margin\nA,{digits}\nB,-0.10\n")
    assert plant.products["margin"].tolist() == [Decimal(digits), Decimal("-0.1")]


def test_spellings_of_a_step_are_alternatives(load):
    plant = load(
        routings=ROUTINGS + "W,1.0,M1,1\nW,1,M2,1\nW,0020,M1,1\nW,20,M2,1\n", capacity=TWO_MACHINES
    )
    assert plant.routings["step"].tolist() == ["1", "1", "0020", "0020"]


@pytest.mark.parametrize("order", [1, -1])
def test_a_machines_own_row_counts_before_its_groups(load, order):
    plant = load(
        machines="machine,group\nM1,G\nM2,G\nM3,\n",
        routings=ROUTINGS + "".join(["W,1,G,1\n", "W,1,M2,3\n"][::order]),
        capacity=TWO_MACHINES,
    )
    assert sorted(rows(plant.routings, "machine", "minutes_per_lot")) == [("M1", 1), ("M2", 3)]
    assert "not its group's" in remarks(plant)[0]


def test_two_groups_may_not_give_a_machine_two_times(faults):
    [fault] = faults(
        machines="machine,group\nM1,G\nM1,H\n", routings=ROUTINGS + "W,1,G,1\nW,1,H,2\n"
    )
    assert (fault.row, fault.kind) == (3, "machine listed twice")
