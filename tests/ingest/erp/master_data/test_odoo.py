from fractions import Fraction

import pytest

from tests.ingest.erp.master_data.plants import TWO_MACHINES, arrivals, bill, column, notes, steps
from tests.ingest.views import places, remarks, rows

ITEMS = """\
Favorite,Name,Internal Reference,Responsible,Product Type,Sales Price,Cost,Quantity On Hand,\
Forecasted Quantity,Unit of Measure
Normal,Pump,A,Admin,Storable Product,25.0,15.0,1.0,-9.0,Units
Normal,Rotor,W,Admin,Storable Product,0.0,1.0,4.0,4.0,Units
Normal,Grease,,Admin,Consumable,0.0,9.0,0.0,0.0,kg
"""
LINES = "BoM Lines/Component,BoM Lines/Quantity,BoM Lines/Product Unit of Measure"
BILLS = f"""\
Product,Reference,Sequence,Active,BoM Type,Quantity,Manufacturing Lead Time,{LINES}
[A] Pump,old,1,False,Manufacture this product,1,9,[W] Rotor,9,Units
[A] Pump,spare,7,True,Manufacture this product,1,9,[W] Rotor,8,Units
[A] Pump,main,3,True,Manufacture this product,4,2,[W] Rotor,1,Dozens
,,,,,,,Grease,200,g
"""
OPERATIONS = """\
Sequence,Operation,Bill of Material,Work Center,Duration Computation,Duration
20,Assemble,main: [A] Pump,M1,Set duration manually,6
10,Assemble,main: [A] Pump,M1,Set duration manually,3
10,Assemble,spare: [A] Pump,M1,Set duration manually,99
"""


def test_the_first_active_bill_counts_with_its_operations(read):
    plant = read(items=ITEMS, bom=BILLS, routings=OPERATIONS)
    assert bill(plant) == {"A>W": 3, "A>Grease": Fraction(5, 100)}
    assert column(plant, "margin") == {"A": 10}
    assert column(plant, "on_hand") == {"A": 1, "W": 4, "Grease": 0}
    assert column(plant, "lead_days") == {"A": 2, "Grease": 0}
    assert steps(plant) == [("A", "Assemble", "M1", 3), ("A", "Assemble (2)", "M1", 6)]
    assert '"main" counts' in notes(plant)
    assert remarks(plant) == []


def test_operations_of_a_bill_that_was_not_exported_get_a_warning(read):
    plant = read(items=ITEMS, bom=BILLS, routings=OPERATIONS.replace("main:", "renamed:", 1))
    [warning] = remarks(plant)
    assert 'no "renamed" for "A"' in warning


def test_a_label_may_have_no_break_spaces(read):
    routings = OPERATIONS.replace(": [A] ", ":\u00a0[A]\u00a0")
    plant = read(items=ITEMS, bom=BILLS, routings=routings)
    assert steps(plant) == [("A", "Assemble", "M1", 3), ("A", "Assemble (2)", "M1", 6)]


def test_a_price_without_a_cost_gets_a_warning(read):
    plant = read(items=ITEMS.replace("25.0,15.0", "25.0,"))
    assert column(plant, "margin") == {"A": 25}
    [warning] = remarks(plant)
    assert "the whole price is taken as margin" in warning


def test_technical_names(read):
    plant = read(
        items="id,default_code,name,list_price,standard_price\np1,A,Pump,5,2\np2,W,Rotor,0,1\n",
        bom="id,product_tmpl_id/id,product_qty,type,bom_line_ids/product_id,"
        "bom_line_ids/product_qty,operation_ids/name,operation_ids/workcenter_id,"
        "operation_ids/time_cycle_manual\nb1,p1,2,normal,[W] Rotor,5,Fit,M1,4\n",
        settings="[input]\nodoo_version = 17",
    )
    assert bill(plant) == {"A>W": 2.5}
    assert steps(plant) == [("A", "Fit", "M1", 4)]
    assert remarks(plant) == []


def test_an_output_in_another_unit_is_converted(read):
    bom = f"Product,Quantity,Unit of Measure,{LINES}\n[A] Pump,1,Dozens,[W] Rotor,24,Units\n"
    assert bill(read(items=ITEMS, bom=bom)) == {"A>W": 2}


def test_a_work_centres_figures_and_alternatives_apply(read):
    machines = (
        "Work Center,Code,Time Efficiency,Capacity,Setup Time,Cleanup Time,"
        "Alternative Workcenters,Cost per hour\nM1,WC1,50,1,10,5,M2,40\nM2,WC2,100,3,0,0,,40\n"
    )
    routings = "Operation,Work Center,Bill of Material,Duration\nFit,M1,[A] Pump,6\n"
    plant = read(items=ITEMS, routings=routings, machines=machines, capacity=TWO_MACHINES)
    assert rows(
        plant.routings, "machine", "minutes_per_lot", "lots_per_cycle", "setup_minutes"
    ) == [
        ("M1", 12, 1, 15),
        ("M2", 6, 3, 0),
    ]
    assert remarks(plant) == []


def test_operations_of_bills_that_cannot_be_told_apart_are_refused(refused):
    [fault] = refused(items=ITEMS, routings=OPERATIONS)
    assert "export the bills with their Reference" in fault.message


@pytest.mark.parametrize("variants", ["Colour: Red", ""])
def test_lines_for_some_variants_are_refused(read, refused, variants):
    bom = f"Product,{LINES},BoM Lines/Apply on Variants\n[A] Pump,[W] Rotor,1,Units,{variants}\n"
    if variants:
        assert places(refused(bom=bom)) == [("bom.csv", 2, "BoM Lines/Apply on Variants")]
    else:
        assert remarks(read(bom=bom)) == []


def test_stock_leaves_out_group_rows_and_virtual_locations(read):
    stock = (
        "Product,Location,Quantity,Reserved Quantity\n[W] Rotor (3),,-3,2\n"
        "[W] Rotor,WH/Stock,5,2\n[W] Rotor,WH/Stock/Shelf 1,2,0\n[W] Rotor,Partners/Vendors,-10,0\n"
    )
    assert column(read(items=ITEMS, stock=stock), "on_hand")["W"] == 7


def test_only_confirmed_purchases_arrive(read):
    receipts = (
        "Order Reference,Vendor,Status,Expected Arrival,Order Lines/Product,Order Lines/Quantity,"
        "Order Lines/Received Qty\nP1,Mill,Purchase Order,2026-03-05 09:00:00,[W] Rotor,10,4\n"
        ",,,,,0,0\n,,,,Grease,1.5,0\n"
        "P2,Mill,RFQ,2026-03-06 09:00:00,[W] Rotor,10,0\n,,,,Grease,1,0\n"
    )
    plant = read(items=ITEMS, receipts=receipts)
    assert arrivals(plant) == [("W", 5, 6), ("Grease", 5, 1.5)]
    assert remarks(plant) == []


def test_purchases_without_a_date_are_expected_tomorrow(read):
    receipts = "Order Reference,Order Lines/Product,Order Lines/Quantity,Order Lines/Received Qty\n"
    plant = read(items=ITEMS, receipts=f"{receipts}P1,[W] Rotor,10,0\n")
    assert arrivals(plant) == [("W", 3, 10)]
    assert "no date of arrival" in remarks(plant)[0]
