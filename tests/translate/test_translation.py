"""A plant's tables as a horizon, and an earlier plan as its anchor."""

from dataclasses import replace
from datetime import timedelta
from fractions import Fraction

import pandas as pd
import pytest

from pmd.model.feasibility import is_feasible
from pmd.translate import translate
from pmd.translate.anchor import plan_from
from tests.horizon_plants import day, horizon_plant
from tests.plants import DAY, make_plant
from tests.solutions import horizon_result, result_with

ORDERS = "order_id,product,quantity,due\n"
SPREAD = [10, 10, 5, 0, 0]


def test_when_lines_ship_and_in_which_tier():
    orders = "order_id,product,quantity,due,priority,late_cost\n"
    orders += "old,A,1,-3,,\nsoon,A,1,4,,0.5\nfar,A,1,5,,0.5\nopen,A,1,,,\nfirst,A,1,9,1,"
    problem = translate(horizon_plant(orders=orders)).problem
    assert problem.line_first_day.tolist() == [0, 4, 4, 0, 4]
    assert problem.line_late_cost.tolist() == [0.2, 0.5, 0, 0, 0]
    assert problem.line_tier.tolist() == [1, 1, 2, 2, 0]


def test_lots_past_a_step_have_passed_the_earlier_ones():
    plant = horizon_plant(
        routings="item,step,machine,minutes_per_lot\nW,cut,M1,1\nW,crimp,M1,1\nW,test,M1,1",
        released="item,step,machine,lots,done\nW,cut,M1,5,0\nW,crimp,M1,3,2",
    )
    problem = translate(plant).problem
    assert problem.step_done.tolist() == [2, 2, 0]
    assert problem.option_released.tolist() == [3, 1, 0]
    assert (problem.item_released[1], problem.item_under_way[1]) == (5, 2)


def test_a_part_may_share_its_products_name_and_gets_the_receipts():
    plant = make_plant(
        parts="part,lot_size\nA,1",
        bom="product,part,quantity\nA,A,2\nB,A,3",
        routings="part,step,machine,minutes_per_lot\nA,1,M1,1",
    )
    receipts = pd.DataFrame({"item": ["A"], "date": [day(0)], "quantity": [Fraction(10, 3)]})
    translation = translate(replace(plant, receipts=receipts))
    items, problem = translation.catalogue.items, translation.problem
    assert items["kind"][problem.line_item].tolist() == ["product", "product"]
    assert items["kind"][problem.receipt_item].tolist() == ["part"]
    assert Fraction(problem.receipt_quantity[0], problem.scale) == Fraction(10, 3)


@pytest.fixture(scope="module")
def monday():
    return horizon_result(horizon_plant(), [SPREAD], {"A": SPREAD, "W": SPREAD})


def on_tuesday(orders):
    plant = horizon_plant({"M1": [10] * 5}, orders=ORDERS + orders)
    later = plant.later_capacity.assign(day=plant.later_capacity["day"] + timedelta(1))
    return translate(replace(plant, day=DAY + timedelta(1), later_capacity=later))


def test_the_night_before_is_shifted_and_deliveries_come_off_the_promise(monday):
    tuesday = on_tuesday("SO0,A,1,3\nSO1,A,15,0")
    anchor = plan_from(tuesday, monday)
    assert anchor.shipments.tolist() == [[0] * 5, [10, 5, 0, 0, 0]]
    assert anchor.lots.tolist() == [[10, 5, 0, 0, 0]]
    assert is_feasible(tuesday.problem, anchor)


def test_what_was_not_delivered_is_still_promised(monday):
    assert plan_from(on_tuesday("SO1,A,21,0"), monday).shipments.tolist() == [[16, 5, 0, 0, 0]]


@pytest.mark.parametrize(
    ("line", "promised"),
    [("SO1,A,12,0", [10, 2, 0, 0, 0]), ("SO1,A,25,1", [0, 20, 5, 0, 0]), ("SO2,A,25,0", [0] * 5)],
)
def test_a_promise_keeps_to_the_lines_new_terms(monday, line, promised):
    translation = translate(horizon_plant(orders=ORDERS + line))
    assert plan_from(translation, monday).shipments.tolist() == [promised]


def test_a_line_is_known_by_its_due_date_when_numbers_shift():
    header = "order_id,line,product,quantity,due\n"
    before = horizon_plant(orders=header + "S,1,A,3,0\nS,2,A,4,2")
    built = [3, 0, 4, 0, 0]
    result = horizon_result(before, [[3, 0, 0, 0, 0], [0, 0, 4, 0, 0]], {"A": built, "W": built})
    after = translate(horizon_plant(orders=header + "S,1,A,4,2"))
    assert plan_from(after, result).shipments.tolist() == [[0, 0, 4, 0, 0]]


def test_a_one_day_plan_anchors_a_horizon():
    plant = make_plant()
    translation = translate(plant)
    anchor = plan_from(translation, result_with(plant, [10, 4]))
    assert anchor.builds.ravel().tolist() == [10, 4, 32]
    assert is_feasible(translation.problem, anchor)
