"""Each kind of broken horizon is caught."""

import random
from dataclasses import replace

import pytest

from pmd.verify import faults_of
from tests.horizon_plants import (
    HARNESS_BUILDS,
    HARNESS_SHIPMENTS,
    day,
    harness_plant,
    horizon_plant,
)
from tests.solutions import horizon_result, random_horizon_case

ITEMS = "item,margin,on_hand,lead_days\nA,10,,\n"
WIRE = {"bom": "parent,component,quantity\nA,W,1\nW,wire,1/3"}
ORDERS = "order_id,product,quantity,due,min_quantity\n"
RELEASED = "item,step,machine,lots,done\n"


@pytest.mark.parametrize("seed", range(4))
def test_feasible_plans_of_random_plants_pass(seed):
    plant, plans = random_horizon_case(seed)
    plan = random.Random(seed).choice(plans)
    assert faults_of(plant, horizon_result(plant, *plan[1:]), "tiers") == []


@pytest.mark.parametrize(
    ("shipped", "built", "tables", "fault"),
    [
        (
            [0, 9],
            [0, 9],
            {"routings": "item,step,machine,minutes_per_lot,setup_minutes\nW,1,M1,1,2"},
            "M1 is loaded 11 of 10 minutes on day 1",
        ),
        ([2, 0], [1, 1], {}, "part W is 1 short on day 0"),
        ([2, 0], [2, 0], {"items": ITEMS + "W,,,1"}, "part W is 2 short on day 0"),
        (
            [3, 0],
            [3, 0],
            {"items": ITEMS + "W,,,\nwire,,0.9,1", **WIRE},
            "wire is 1/10 short on day 0",
        ),
        ([2, 0], [2, 0], {"orders": ORDERS + "S,A,2,1,"}, "ships before it is due"),
        ([2, 0], [2, 0], {"orders": ORDERS + "S,A,2,9,"}, "ships before it is due"),
        ([1, 3], [1, 3], {"orders": ORDERS + "S,A,4,0,2"}, "less than its minimum"),
        ([2, 0], [2, 1], {}, "part W has a lot that no order needs"),
        ([0, 0], [0, 1], {"items": ITEMS + "W,,,1"}, "part W has a lot that no order needs"),
        ([0, 2], [1, 1], {"released": RELEASED + "W,1,M1,2,1"}, "lost released lots on M1"),
    ],
)
def test_a_broken_rule_is_caught(shipped, built, tables, fault):
    plant = horizon_plant({"M1": [10, 10]}, **tables)
    result = horizon_result(plant, [shipped], {"A": shipped, "W": built})
    assert fault in "\n".join(faults_of(plant, result, "tiers"))


def test_lots_under_way_take_no_more_time_or_material():
    tables = {"items": ITEMS + "W,,,\nwire,,0,", "released": RELEASED + "W,1,M1,4,4", **WIRE}
    plant = horizon_plant({"M1": [0, 0]}, **tables)
    result = horizon_result(plant, [[4, 0]], {"A": [4, 0], "W": [4, 0]})
    assert faults_of(plant, result, "tiers") == []


@pytest.fixture(scope="module")
def right():
    plant = harness_plant()
    result = horizon_result(plant, HARNESS_SHIPMENTS, HARNESS_BUILDS)
    assert faults_of(plant, result, "tiers") == []
    return plant, result


@pytest.mark.parametrize(
    ("table", "changes", "fault"),
    [
        ("schedule_builds", {"day": day(4)}, "a day outside the horizon"),
        (
            "schedule_builds",
            {"item": "wire", "kind": "material"},
            "wire is built, but cannot be made",
        ),
        ("schedule_builds", {"ready_on": day(1)}, "schedule_builds.ready_on"),
        ("schedule_lots", {"lots": 1}, "runs other lots than are built"),
        ("schedule_lots", {"setup_minutes": 0.0}, "schedule_lots.setup_minutes"),
        ("schedule_lots", {"sequence": 1}, "is not numbered from 1"),
        ("schedule_shipments", {"order_id": "other"}, "not in the order book"),
        ("schedule_shipments", {"days_late": 0}, "wrong days_late"),
        ("schedule_load", {"load_minutes": 0.0}, "schedule_load.load_minutes"),
        ("schedule_stock", {"stock": 0.0}, "schedule_stock.stock"),
        ("purchases", {"order_by": day(1)}, "purchases.order_by of wire"),
        ("promises", {"complete_on": day(0), "status": "on time"}, "wrong complete_on"),
        ("promises", {"status": "on time"}, "far line 1 is promised with the wrong status"),
        ("promises", {"limited_by": None}, "soon line 1 is late or short without a reason"),
        ("pegging", {"quantity": 50.0}, "pegging takes"),
        ("shortages", {"shortage": 40.0}, "shortages.shortage of plug"),
        ("shortage_lines", {"quantity": 50.0}, "does not agree with the shortage of plug"),
    ],
)
def test_a_false_table_is_caught(right, table, changes, fault):
    plant, result = right
    false = replace(result, **{table: getattr(result, table).assign(**changes)})
    assert fault in "\n".join(faults_of(plant, false, "tiers"))


def test_a_false_headline_is_caught(right):
    plant, result = right
    false = replace(result, days=3, value=result.value + 0.2, book=1.0)
    faults = "\n".join(faults_of(plant, false, "tiers"))
    assert all(f"{name} is" in faults for name in ("days", "value", "book"))


def test_a_supply_that_is_tiny_beside_its_needs_is_pegged_within_its_size():
    fillers = "".join(f"\nR{number},,1," for number in range(300))
    plant = horizon_plant(
        {"M1": [10]},
        items=ITEMS + f"W,,,{fillers}\nwire,,0.0003,0",
        bom="parent,component,quantity\nA,W,1\nW,wire,1000000"
        + "".join(f"\nW,R{number},1" for number in range(300)),
    )
    assert faults_of(plant, horizon_result(plant, [[1]], {"A": [1], "W": [1]}), "tiers") == []
