"""The rules of a horizon, against brute force."""

import random
from dataclasses import replace

import numpy as np
import pytest

from pmd.model.feasibility import Fault, faults, is_feasible
from pmd.model.netting import without_spare_lots
from pmd.model.value import value_by_tier
from pmd.translate import translate
from tests.horizon_plants import horizon_plant
from tests.solutions import random_horizon_case, schedule_with

THREE_DAYS = {"M1": [10, 10, 10]}


@pytest.mark.parametrize("seed", range(8))
def test_feasible_plans_keep_the_rules_and_have_their_value(seed):
    plant, plans = random_horizon_case(seed)
    translation = translate(plant)
    problem = translation.problem
    for plan in random.Random(seed).choices(plans, k=10):
        schedule = schedule_with(translation, *plan[1:])
        assert faults(problem, schedule) == []
        assert without_spare_lots(problem, schedule) is schedule
        assert value_by_tier(problem, schedule) == pytest.approx(list(map(float, plan[0])))


@pytest.mark.parametrize("seed", range(8))
def test_a_plan_that_ships_less_is_netted_to_one_that_brute_force_knows(seed):
    plant, plans = random_horizon_case(seed)
    translation = translate(plant)
    schedules = [schedule_with(translation, *plan[1:]) for plan in plans]
    known = {(x.shipments.tobytes(), x.builds.tobytes()) for x in schedules}
    for schedule in random.Random(seed).choices(schedules, k=10):
        shipments = schedule.shipments.copy()
        shipments[0] = 0
        netted = without_spare_lots(translation.problem, replace(schedule, shipments=shipments))
        assert is_feasible(translation.problem, netted)
        assert (netted.shipments.tobytes(), netted.builds.tobytes()) in known


@pytest.mark.parametrize(
    ("shipped", "built", "tables", "fault"),
    [
        ([11, 0, 0], [11, 0, 0], {}, Fault("capacity", 0, 0)),
        ([0, 5, 0], [0, 4, 1], {}, Fault("stock", 0, 1)),
        ([10, 10, 6], [10, 10, 6], {}, Fault("shipment", 0, 0)),
        (
            [1, 0, 0],
            [1, 0, 0],
            {"orders": "order_id,product,quantity,due\nS,A,5,1"},
            Fault("shipment", 0, 0),
        ),
        (
            [0, 1, 4],
            [5, 0, 0],
            {"orders": "order_id,product,quantity,min_quantity\nS,A,5,2"},
            Fault("shipment", 0, 0),
        ),
        (
            [0, 9, 0],
            [0, 9, 0],
            {"routings": "item,step,machine,minutes_per_lot,setup_minutes\nW,1,M1,1,1.1"},
            Fault("capacity", 0, 1),
        ),
        (
            [0, 2, 0],
            [0, 2, 0],
            {"released": "item,step,machine,lots\nW,1,M1,2"},
            Fault("builds", 1, 0),
        ),
    ],
)
def test_a_broken_rule_is_named(shipped, built, tables, fault):
    translation = translate(horizon_plant(THREE_DAYS, **tables))
    schedule = schedule_with(translation, [shipped], {"A": built, "W": built})
    assert faults(translation.problem, schedule)[0] == fault
    assert not is_feasible(translation.problem, schedule)


def test_lots_must_pass_every_step():
    translation = translate(horizon_plant(THREE_DAYS))
    schedule = schedule_with(translation, [[0, 2, 0]], {"A": [0, 2, 0], "W": [0, 2, 0]})
    skipping = replace(schedule, lots=np.array([[0, 1, 0]]))
    assert faults(translation.problem, skipping) == [Fault("routing", 0, 1)]


def test_spare_lots_leave_the_smallest_run_and_spare_released_ones():
    plant = horizon_plant(
        {"M1": [10], "M2": [10], "M3": [10]},
        routings="item,step,machine,minutes_per_lot\nW,1,M1,1\nW,1,M2,1\nW,1,M3,1",
        released="item,step,machine,lots\nW,1,M3,1",
    )
    translation = translate(plant)
    lots = {("W", "1", "M1"): 6, ("W", "1", "M2"): 2, ("W", "1", "M3"): 1}
    schedule = schedule_with(translation, [[6]], {"A": [9], "W": [9]}, [lots])
    assert without_spare_lots(translation.problem, schedule).lots.ravel().tolist() == [5, 0, 1]
