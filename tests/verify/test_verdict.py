"""Each kind of broken plan is caught."""

import ast
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import pmd.verify
from pmd.explain import tabulate
from pmd.settings.solver import SolverSettings
from pmd.solvers import top_up
from pmd.translate import translate
from pmd.verify import WrongPlanError, faults_of, verify_result
from tests.plants import make_plant
from tests.solutions import day_plan, random_plans, result_with, solution_with

WIRE = {
    "materials": "material,available\nwire,16",
    "part_materials": "part,material,quantity\nW,wire,0.5",
}
TWO_MACHINES = "machine,minutes\nM1,34\nM2,34"
RELEASED = "part,step,machine,lots\nW,1,M1,4"


def orders_with(column, first, second):
    return f"order_id,product,quantity,{column}\nSO1,A,10,{first}\nSO2,A,5,{second}"


def faults_of_plan(units, lots, policy="tiers", **tables):
    """The faults of a solver's plan, tabulated truthfully."""
    plant = make_plant(**tables)
    translation = translate(plant, policy)
    solution = solution_with(translation, day_plan(translation, units, lots))
    return faults_of(
        plant, tabulate(translation, solution, SolverSettings()), policy, tiers_in_order=True
    )


def test_feasible_plans_of_random_plants_pass():
    for seed, translation, plan in random_plans(range(8)):
        solution = solution_with(translation, top_up(translation.problem, plan))
        result = tabulate(translation, solution, SolverSettings())
        assert faults_of(translation.plant, result, "tiers") == [], seed


@pytest.mark.parametrize(
    ("units", "lots", "tables", "fault"),
    [
        ([11, 0], [22], {}, "SO1 line 1 gets more than its open quantity"),
        ([-1, 0], [0], {}, "units holds more than whole numbers"),
        ([0, 0], [-1], {}, "lots holds more than whole numbers"),
        ([3, 0], [6], {"orders": orders_with("min_quantity", 4, "")}, "less than its minimum"),
        ([1, 0], [2], {"orders": orders_with("margin", 0, "")}, "though it earns nothing"),
        ([9, 1], [20], {"orders": orders_with("priority", 1, "")}, "a later tier gets its product"),
        (
            [1, 4],
            [10],
            {"orders": orders_with("due", "", "2026-03-02")},
            "SO2 line 1 is short while",
        ),
        ([10, 5], [35], {}, "machine M1 is loaded 35 of 34 minutes"),
        ([10, 4], [31], {}, "part W is 1 short"),
        ([10, 4], [33], {}, "part W has a lot that no order needs"),
        ([9, 5], [33], WIRE, "material wire is 0.5 short"),
        ([0, 1], [0], {"bom": "product,part,quantity\nA,W,1"}, "product B is 1 short"),
        ([0, 0], [5], {"released": RELEASED}, "part W has a lot that no order needs"),
        (
            [2, 0],
            [3, 1],
            {
                "routings": "part,step,machine,minutes_per_lot\nW,1,M1,1\nW,1,M2,1",
                "capacity": TWO_MACHINES,
                "released": RELEASED,
            },
            "has lost released lots on M1",
        ),
        (
            [2, 0],
            [4, 5],
            {"routings": "part,step,machine,minutes_per_lot\nW,1,M1,1\nW,2,M1,1"},
            "W step 2 runs other lots than are built",
        ),
        (
            [2, 0],
            [0],
            {"parts": "part,lot_size,on_hand\nW,1,0\nX,1,1", "bom": "product,part,quantity\nA,X,1"},
            "part X is 1 short",
        ),
        (
            [0, 1],
            [3],
            {"capacity": "machine,minutes\nM1,2.99999999999999999999999999999999"},
            "machine M1 is loaded 3 of 2.9999",
        ),
    ],
)
def test_a_broken_rule_is_caught(units, lots, tables, fault):
    assert fault in "\n".join(faults_of_plan(units, lots, **tables))


def test_what_the_rules_allow_passes():
    tenths = "part,step,machine,minutes_per_lot\nW,1,M1,0.1"
    assert not faults_of_plan([0, 1], [3], routings=tenths, capacity="machine,minutes\nM1,0.3")
    assert not faults_of_plan([0, 0], [4], released=RELEASED)
    assert not faults_of_plan([9, 1], [20], "throughput", orders=orders_with("priority", 1, 2))


@pytest.fixture(scope="module")
def right():
    plant = make_plant(capacity=TWO_MACHINES, **WIRE)
    result = result_with(plant, [10, 4], bound=155)
    verify_result(plant, result, "tiers")
    return plant, result


@pytest.mark.parametrize(
    ("table", "changes", "fault"),
    [
        ("plan_orders", {"planned": [10, 3.5]}, "wrong units on the first day"),
        ("plan_orders", {"ordered": [10, 4]}, "does not match the order book"),
        ("plan_orders", {"product": ["A", "A"]}, "does not match the order book"),
        ("plan_orders", {"margin": [10.0, 7.0]}, "has the wrong margin"),
        ("plan_orders", {"tier": [1, 2]}, "has the wrong tier"),
        ("plan_orders", {"limited_by": ["machine", None]}, "short without a reason"),
        ("plan_orders", {"limited_by": ["machine", None]}, "is full but has a limit"),
        ("plan_orders", {"limited_by": [None, "margin"]}, "wrong about being worth making"),
        ("plan_orders", {"limited_by": [None, "part"], "limit_name": [None, "W"]}, "names no part"),
        ("plan_products", {"throughput": [100.0, 25.0]}, "throughput of B is 24, not 25.0"),
        ("schedule_lots", {"machine": "M2"}, "W step 1 cannot run on M2"),
        ("plan_lots", {"minutes": 31.0}, "plan_lots.minutes of W 1 M1 is 32"),
        ("plan_lots", {"released": 1}, "plan_lots.released of W step 1 is 0"),
        ("machine_utilization", {"load_minutes": [32.0001, 0]}, "load_minutes of M1 is 32,"),
        ("machine_utilization", {"utilization": [np.nan, 0]}, "utilization of M1"),
        ("machine_utilization", {"machine": ["M1", "M3"]}, "one row for each machine"),
        ("part_utilization", {"used": 30.0}, "part_utilization.used of W"),
        ("material_utilization", {"used": 15.0}, "material_utilization.used of wire"),
        ("order_limits", {"surplus": 1}, "surplus"),
    ],
)
def test_a_false_table_is_caught(right, table, changes, fault):
    plant, result = right
    false = replace(result, **{table: getattr(result, table).assign(**changes)})
    assert fault in "\n".join(faults_of(plant, false, "tiers"))


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"throughput": 124.01}, "throughput is 124, not 124.01"),
        ({"bound": 123.0}, "no bound"),
        ({"bound": np.nan}, "no bound"),
        ({"bound": np.inf}, "no bound"),
        ({"gap": 0.1}, "the gap is 0.2, not 0.1"),
        ({"stop_reason": "optimal"}, "called optimal with a gap"),
    ],
)
def test_a_false_headline_is_refused(right, changes, fault):
    plant, result = right
    with pytest.raises(WrongPlanError, match=fault):
        verify_result(plant, replace(result, **changes), "tiers")


def test_the_verifier_imports_nothing_of_the_solving_side():
    imported = {
        name
        for path in Path(pmd.verify.__file__).parent.glob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Import | ast.ImportFrom)
        for name in (f"{getattr(node, 'module', '')}.{x.name}".strip(".") for x in node.names)
    }
    assert "pmd.domain.plant.Plant" in imported
    solving = ("pmd.model", "pmd.solvers", "pmd.translate", "pmd.explain")
    assert not [name for name in imported if name.startswith(solving)]
