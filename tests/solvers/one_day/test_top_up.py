from unittest.mock import Mock

import pytest

from pmd.model import placing
from pmd.solvers import top_up
from pmd.solvers.one_day import top_up as last_pass
from pmd.solvers.one_day.view import DayView
from pmd.translate import translate
from tests.brute_force import throughput_by_tier
from tests.plants import make_plant
from tests.solutions import plan_with, random_case, random_plans, result_with


def topped_up(units, **tables):
    translation = translate(make_plant(**tables))
    return top_up(translation.problem, plan_with(translation, units))


def test_a_top_up_is_feasible_no_worse_and_final():
    grown = 0
    for seed, translation, plan in random_plans(range(40)):
        plant, topped = translation.plant, top_up(translation.problem, plan)
        assert tuple(topped.units) in random_case(seed)[1], seed
        assert (topped.lots >= plan.lots).all(), seed
        assert throughput_by_tier(plant, topped.units) >= throughput_by_tier(plant, plan.units)
        assert top_up(translation.problem, topped).units.tolist() == topped.units.tolist(), seed
        grown += topped.units.sum() > plan.units.sum()
    assert grown > 10


@pytest.mark.parametrize(
    ("orders", "units"),
    [
        ("order_id,product,quantity\nSO1,B,10\nSO2,A,10", [4, 10]),
        ("order_id,product,quantity,priority\nSO1,B,10,1\nSO2,A,10,2", [10, 2]),
        ("order_id,product,quantity,margin\nSO1,B,10,0\nSO2,A,10,-1", [0, 0]),
        ("order_id,product,quantity,min_quantity\nSO1,B,10,5\nSO2,A,10,", [0, 10]),
        ("order_id,product,quantity,min_quantity\nSO1,A,20,18\nSO2,A,20,17", [0, 17]),
    ],
    ids=["by margin", "by tier first", "no loss", "no part of a minimum", "the minimum that fits"],
)
def test_lines_are_served_in_order(orders, units):
    assert topped_up([0, 0], orders=orders).units.tolist() == units


def test_billions_of_units_are_not_added_one_by_one():
    plan = topped_up(
        [0],
        orders="order_id,product,quantity\nSO1,A,9000000000",
        routings="part,step,machine,minutes_per_lot\nW,1,M1,0.00000001",
    )
    assert plan.units.tolist() == [1_700_000_000]
    assert plan.lots[:, 0].tolist() == [3_400_000_000]


def test_stock_and_the_rest_of_a_lot_need_no_machine():
    plan = topped_up(
        [3, 0],
        products="product,margin,on_hand\nA,10,2\nB,6,1",
        parts="part,lot_size,on_hand\nW,10,1",
        capacity="machine,minutes\nM1,1",
    )
    assert plan.units.tolist() == [7, 1]
    assert plan.lots[:, 0].tolist() == [1]


def test_an_earlier_tier_takes_over_units_down_to_the_later_lines_minimum():
    orders = "order_id,product,quantity,min_quantity,priority\nSO1,A,20,,1\nSO2,A,9,4,2\nSO3,A,9,,3"
    plan = topped_up([1, 9, 7], orders=orders)
    assert plan.units.tolist() == [13, 4, 0]
    assert plan.lots[:, 0].tolist() == [34]


def test_long_routings_on_shared_machines_get_a_limited_search(monkeypatch):
    """99 steps of 2 minutes do not fit two machines of 99, which only a search can tell."""
    steps = [f"W,{step},{machine},2" for step in range(1, 100) for machine in ("M1", "M2")]
    products = [f"P{number}" for number in range(200)]
    translation = translate(
        make_plant(
            products="\n".join(["product,margin", *(f"{name},1" for name in products)]),
            bom="\n".join(["product,part,quantity", *(f"{name},W,1" for name in products)]),
            orders="\n".join(["order_id,product,quantity", *(f"S{x},{x},1" for x in products)]),
            routings="\n".join(["part,step,machine,minutes_per_lot", *steps]),
            capacity="machine,minutes\nM1,99\nM2,99",
        )
    )
    problem, nothing = translation.problem, plan_with(translation, [0] * 200)
    greedy = Mock(wraps=placing.place_greedily)
    monkeypatch.setattr(placing, "place_greedily", greedy)

    view = DayView(problem)
    assert not last_pass.top_up(view.problem, view.day_plan(nothing), deadline=0).units.any()
    assert greedy.call_count < 100
    limits = result_with(translation.plant, [0] * 200).order_limits
    assert limits.groupby(["limit_name", "missing"]).size().to_dict() == {
        ("M1", 1): 200,
        ("M2", 1): 200,
    }
    assert greedy.call_count < 3000  # Each product alone could take 500, for each of its steps.
