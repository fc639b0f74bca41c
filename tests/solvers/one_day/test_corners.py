"""Corners of the model, each small enough to work out by hand."""

import pytest

from pmd.domain.errors import InputError
from pmd.planning.solving import plan_plant
from pmd.settings import Settings
from tests.plants import make_plant

ROUTINGS = "part,step,machine,minutes_per_lot\n"
TWO_PARTS = {"parts": "part,lot_size\nV,1\nW,1", "bom": "product,part,quantity\nA,W,1\nB,V,1"}


@pytest.fixture(params=["auto", "swarm", "exact"])
def plan(request):
    settings = Settings(solver={"name": request.param, "iterations": 10})
    return lambda previous=None, **tables: plan_plant(
        make_plant(**tables), settings, previous=previous
    )


def planned(result):
    return result.plan_orders["planned"].tolist()


@pytest.mark.parametrize(
    ("third", "units"), [("0.3333333333333333", 3), ("0.33333333333333334", 2)]
)
def test_the_last_of_many_digits_decides(plan, third, units):
    result = plan(
        **TWO_PARTS,
        routings=ROUTINGS + f"W,1,M1,{third}\nV,1,M1,0.9",
        capacity="machine,minutes\nM1,1",
        orders="order_id,product,quantity\nSO1,A,1000\nSO2,B,1000",
    )
    assert planned(result) == [units, 0]


def test_a_tie_in_an_earlier_tier_goes_to_the_mix_that_helps_the_later(plan):
    result = plan(
        products="product,margin\nA,5\nB,5\nC,1",
        parts="part,lot_size\nU,1\nV,1\nW,1",
        bom="product,part,quantity\nA,U,1\nB,V,1\nC,W,1",
        routings=ROUTINGS + "U,1,M1,1\nU,2,M2,1\nV,1,M1,1\nV,2,M3,1\nW,1,M2,1\nW,2,M4,1",
        capacity="machine,minutes\nM1,50\nM2,50\nM3,40\nM4,45",
        orders="order_id,product,quantity,priority\nSO1,A,50,1\nSO2,B,50,1\nSO3,C,50,2",
    )
    assert planned(result) == [10, 40, 40]


def test_among_equal_lines_the_one_due_first_is_served(plan):
    result = plan(orders="order_id,product,quantity,due\nSO1,A,17,2026-03-20\nSO2,A,17,2026-03-09")
    assert planned(result) == [0, 17]


def test_products_compete_for_a_bought_part(plan):
    result = plan(
        parts="part,lot_size,on_hand\nplug,100,7",
        bom="product,part,quantity\nA,plug,3\nB,plug,2",
        routings=ROUTINGS,
    )
    assert planned(result) == [1, 2]


def test_released_lots_are_packed_onto_the_machines_of_their_next_step(plan):
    tables = TWO_PARTS | {
        "routings": ROUTINGS + "W,1,M1,0\nV,1,M1,0\nW,2,M2,3\nW,2,M3,3\nV,2,M2,5\nV,2,M3,5",
        "released": "part,step,machine,lots\nW,1,M1,2\nV,1,M1,2",
    }
    assert planned(plan(**tables, capacity="machine,minutes\nM1,0\nM2,6\nM3,10")) == [2, 2]
    with pytest.raises(InputError, match="machine 'M2'"):
        plan(**tables, capacity="machine,minutes\nM1,0\nM2,7\nM3,9")


def test_prices_are_the_worth_of_more_even_where_one_product_fills_a_machine(plan):
    result = plan(
        **TWO_PARTS,
        routings=ROUTINGS + "W,1,M1,2\nV,1,M2,3",
        capacity="machine,minutes\nM1,8\nM2,0\nM3,5",
    )
    hour_values = result.machine_utilization["hour_value_estimate"].tolist()
    assert hour_values == pytest.approx([30 * 10, 20 * 6, 0])


def test_a_replan_of_the_same_input_is_the_same_plan(plan):
    tables = {
        "routings": ROUTINGS + "W,1,M1,1\nW,1,M2,1",
        "capacity": "machine,minutes\nM1,17\nM2,17",
        "materials": "material,available\nwire,100",
        "part_materials": "part,material,quantity\nW,wire,1",
        "orders": "order_id,product,quantity,priority\nSO1,A,9,3\nSO1,A,9,1\nSO2,B,3,2",
    }
    first = plan(**tables)
    second = plan(previous=first, **tables)
    assert planned(second) == planned(first) == [3, 9, 3]
    assert second.plan_lots.equals(first.plan_lots)
    assert set(second.convergence["found_by"]) <= {"start", "swarm"}


@pytest.mark.parametrize(("margin", "units"), [("6.01", [0, 10]), ("7", [10, 0])])
def test_a_replan_changes_lots_only_for_a_gain_worth_having(plan, margin, units):
    tables = TWO_PARTS | {
        "products": f"product,margin\nA,{margin}\nB,6",
        "routings": ROUTINGS + "W,1,M1,1\nV,1,M1,1",
        "capacity": "machine,minutes\nM1,10",
    }
    before = plan(**tables, orders="order_id,product,quantity\nSO2,B,10")
    after = plan(before, **tables, orders="order_id,product,quantity\nSO1,A,10\nSO2,B,10")
    assert planned(after) == units
    assert after.bound == pytest.approx(10 * float(margin))
