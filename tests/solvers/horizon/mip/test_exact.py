import math

import numpy as np
import pytest

from pmd.model import ReleasedWorkDoesNotFit
from pmd.model.feasibility import is_feasible
from pmd.model.netting import without_spare_lots
from pmd.solvers.horizon.mip import exact
from pmd.solvers.horizon.mip.exact import solve_exactly
from pmd.solvers.horizon.mip.goal import Goal, last_day_on_time
from pmd.solvers.horizon.mip.released import fit_released_work
from pmd.solvers.runtime.budget import Budget
from tests.horizon_plants import horizon_plant
from tests.lot_sizing_plants import best_by_tier, problem_of, tiny, tiny_with_plans

AMPLE = Budget(math.inf, 1000, 1)


@pytest.mark.parametrize("seed", range(24))
def test_each_tier_is_proven_at_the_value_that_brute_force_finds(seed):
    problem, plans = tiny(seed)
    if not plans:
        assert solve_exactly(problem, Goal(), AMPLE).bound == -math.inf
        with pytest.raises(ReleasedWorkDoesNotFit) as refusal:
            fit_released_work(problem, AMPLE)
        assert refusal.value.machines or refusal.value.items
        return
    best, schedule = best_by_tier(plans), fit_released_work(problem, AMPLE)
    assert is_feasible(problem, schedule)
    for tier, value in enumerate(best):
        outcome = solve_exactly(problem, Goal(tier, tuple(best[:tier])), AMPLE, start=schedule)
        schedule = outcome.schedule
        assert outcome.is_proven
        assert outcome.score == pytest.approx(value, abs=1e-6)
        assert without_spare_lots(problem, schedule) is schedule


@pytest.mark.parametrize("seed", range(16))
def test_promises_and_a_bonus_agree_with_brute_force(seed):
    problem, plans = tiny_with_plans(seed)
    promised = np.array(plans[len(plans) // 3].shipments)
    is_in_time = np.arange(problem.days) <= last_day_on_time(problem)[:, None]
    scores = [
        float(plan.value_by_tier[0])
        + 7
        * np.sum(((shipments * is_in_time).sum(1) == problem.line_quantity)[problem.line_tier == 0])
        for plan in plans
        if ((shipments := np.array(plan.shipments)) - promised).cumsum(axis=1).min() >= 0
    ]
    outcome = solve_exactly(problem, Goal(promised=promised, completion_bonus=7), AMPLE)
    assert outcome.is_proven
    assert outcome.score == pytest.approx(max(scores), abs=1e-6)


def test_dear_stock_is_not_used_up_in_lots_that_no_order_needs():
    items = "item,margin,on_hand,holding_cost\nA,10,,\nW,,9,1"
    orders = "order_id,product,quantity,due\nSO1,A,2,0"
    outcome = solve_exactly(problem_of(horizon_plant(items=items, orders=orders)), Goal(), AMPLE)
    assert outcome.is_proven
    assert outcome.score == 2 * 10 - 7 * 5


def test_work_that_could_wait_is_done_at_once():
    problem = problem_of(horizon_plant(orders="order_id,product,quantity,due\nSO1,A,25,4"))
    assert solve_exactly(problem, Goal(), AMPLE).schedule.lots.tolist() == [[10, 10, 5, 0, 0]]


def test_a_large_programme_reports_from_its_own_process(monkeypatch):
    monkeypatch.setattr(exact, "APART_ENTRIES", 0)
    monkeypatch.setattr(exact, "TIE_ENTRIES", 0)
    offers, bounds, problem = [], [], problem_of(horizon_plant())
    outcome = solve_exactly(problem, Goal(), AMPLE, offer=offers.append, on_bound=bounds.append)
    assert offers[-1] is outcome.schedule
    assert bounds[-1] == pytest.approx(246) == outcome.score


@pytest.mark.parametrize(
    ("lots", "wire", "machines", "items"),
    [(11, 20, (0,), ()), (5, 4, (), (2,)), (11, 4, (0,), (2,))],
)
def test_released_work_is_refused_for_what_its_components_lack(lots, wire, machines, items):
    plant = horizon_plant(
        {"M1": [10], "M2": [99]},
        items=f"item,margin,on_hand\nA,10,\nW,,\nwire,,{wire}",
        bom="parent,component,quantity\nA,W,1\nW,wire,1",
        routings="item,step,machine,minutes_per_lot\nW,1,M1,1\nA,1,M2,1",
        released=f"item,step,machine,lots\nA,1,M2,{lots}",
    )
    with pytest.raises(ReleasedWorkDoesNotFit) as refusal:
        fit_released_work(problem_of(plant), AMPLE)
    assert (refusal.value.machines, refusal.value.items) == (machines, items)
