from dataclasses import replace

import numpy as np
import pytest

from pmd.domain.errors import Issue
from pmd.model import Improvement
from tests.plants import make_plant
from tests.solutions import result_with


def rows(table):
    return table.astype(object).where(table.notna(), None).to_numpy().tolist()


def test_the_tables_of_a_plan_worked_out_by_hand():
    plant = make_plant(
        products="product,margin,on_hand\nA,10,3\nB,6,0",
        parts="part,lot_size,on_hand\nW,4,0.5\nidle,1,0",
        routings="part,step,machine,minutes_per_lot\nW,1,M1,1.5\nW,1,M2,1",
        machines="machine,group\nM1,cut\nM1,strip",
        materials="material,available\nwire,5",
        part_materials="part,material,quantity\nW,wire,0.25",
        capacity="machine,minutes\nM1,10\nM2,0",
        released="part,step,machine,lots\nW,1,M1,2",
    )
    prices = {"machine_prices": np.array([[0.5], [0]]), "item_prices": np.full((5, 1), 2.0)}
    result = result_with(plant, [10, 2], bound=140, **prices)
    assert (result.throughput, result.bound, result.gap) == (112, 140, 0.2)
    assert rows(result.plan_orders) == [
        ["SO1", "1", "A", None, None, None, 1, 10, 10, 10, None, None],
        ["SO2", "1", "B", None, None, None, 1, 5, 2, 6, "material", "wire"],
    ]
    assert rows(result.plan_products) == [["A", 10, 10, 3, 100], ["B", 5, 2, 0, 12]]
    assert rows(result.plan_lots) == [["W", "1", "M1", 5, 2, 20, 7.5]]
    assert rows(result.machine_utilization) == [
        ["M1", "cut, strip", 10, 7.5, 0.75, 30],
        ["M2", None, 0, 0, None, 0],
    ]
    assert rows(result.part_utilization) == [["W", 0.5, 20, 20, 20 / 20.5], ["idle", 0, 0, 0, None]]
    assert rows(result.material_utilization) == [["wire", 5, 5, 1, 2]]


def test_throughput_is_summed_in_decimals():
    plant = make_plant(products="product,margin\nA,0.1\nB,0.2")
    assert result_with(plant, [1, 1]).throughput == 0.3 != 0.1 + 0.2


@pytest.mark.parametrize(
    ("units", "bound", "stop_reason", "stored"),
    [
        ([10, 4], 123.9999999, "time_limit", (124, 0)),
        ([10, 4], 124.0000001, "optimal", (124, 0)),
        ([0, 0], 0, "time_limit", (0, 0)),
        ([0, 0], 50, "time_limit", (50, 1)),
    ],
)
def test_the_bound_and_gap(units, bound, stop_reason, stored):
    result = result_with(make_plant(), units, bound=bound, stop_reason=stop_reason)
    assert (result.bound, result.gap) == stored


def test_the_inputs_issues_and_the_solvers_record_are_kept():
    plant = replace(make_plant(), issues=(Issue("info", "bom.csv", "read", 3, "part"),))
    found = Improvement(2, 0.5, 124.0, "swarm")
    result = result_with(plant, [10, 4], notes=("slow",), convergence=(found,))
    assert rows(result.convergence) == [list(found)]
    assert rows(result.input_issues) == [
        ["info", "bom.csv", 3, "part", "read"],
        ["warning", None, None, None, "slow"],
    ]


def test_an_empty_order_book_gives_an_empty_plan_and_a_warning():
    result = result_with(make_plant(orders="order_id,product,quantity"), [])
    assert result.throughput == 0 and result.plan_lots.empty and result.plan_orders.empty
    assert "no open order lines" in result.input_issues["message"].item()
