import math
from dataclasses import replace

import numpy as np
import pytest

from pmd.solvers.horizon.bound.lagrangian import lagrangian_bound
from pmd.solvers.horizon.bound.linear import linear_plant
from pmd.solvers.horizon.bound.relaxation import Relaxation, warm_up
from pmd.solvers.runtime.budget import Budget
from tests.horizon_plants import horizon_plant
from tests.lot_sizing_plants import best_by_tier, problem_of, tiny_with_plans


def relaxed(problem, *goal, iterations=5):
    relaxation = Relaxation(problem, *goal)
    relaxation.improve(Budget(math.inf, iterations, 1))
    return relaxation


def test_a_plant_without_lots_or_setups_is_solved_with_its_prices():
    warm_up()
    problem = problem_of(horizon_plant())
    relaxation = relaxed(problem)
    assert relaxation.is_solved
    assert relaxation.bound == pytest.approx(246, abs=0.01)
    assert relaxation.shipments[0] == pytest.approx([10, 10, 5, 0, 0], abs=0.01)
    # One more minute on the first day ships a unit two days sooner.
    assert relaxation.machine_prices[0] == pytest.approx([0.4, 0.2, 0, 0, 0], abs=0.01)
    assert relaxation.item_prices[1, :3] == pytest.approx([0.4, 0.2, 0], abs=0.01)


def test_lines_that_are_alike_are_filled_one_after_another():
    orders = "order_id,product,quantity,due\nSO1,A,8,0\nSO2,A,8,0\nSO3,A,8,0"
    shipments = relaxed(problem_of(horizon_plant({"M1": [10, 3]}, orders=orders))).shipments
    assert shipments == pytest.approx(np.array([[8, 0], [2, 3], [0, 0]]), abs=0.01)


def test_an_earlier_tier_takes_what_its_floor_needs():
    orders = "order_id,product,quantity,due,margin,priority\nSO1,A,6,0,1,1\nSO2,A,9,0,10,2"
    problem = problem_of(horizon_plant({"M1": [10]}, orders=orders))
    assert relaxed(problem).bound == pytest.approx(6, abs=0.01)
    assert relaxed(problem, 1, [6]).bound == pytest.approx(40, abs=0.01)
    assert relaxed(problem, 1, [3]).bound == pytest.approx(70, abs=0.01)


@pytest.mark.parametrize("seed", range(24))
def test_no_plan_beats_the_bound_whatever_the_prices(seed):
    problem, plans = tiny_with_plans(seed)
    best, random = best_by_tier(plans), np.random.default_rng(seed)
    for tier, value in enumerate(best):
        for iterations in 1e-4, 1:
            assert relaxed(problem, tier, best[:tier], iterations=iterations).bound >= value - 1e-9
        plant, _ = linear_plant(problem, tier)
        weights = np.append(random.uniform(0, 2, tier), 1)
        prices = random.uniform(0, 3, plant.capacity.shape), random.normal(2, 4, plant.supply.shape)
        assert lagrangian_bound(plant, *prices, weights)[0] >= weights @ best[: tier + 1] - 1e-9


def test_a_second_call_goes_on_from_the_first(generated):
    problem = problem_of(generated("shop-weeks", 4))
    relaxation = Relaxation(problem)
    bounds = [relaxation.bound]
    for _ in range(2):
        relaxation.improve(Budget(math.inf, 1, 1))
        bounds.append(relaxation.bound)
    assert bounds[0] > bounds[1] > bounds[2]
    relaxation.improve(Budget(math.inf, 1e6, 1), lambda: True)
    assert relaxation.bound == bounds[2]


def test_the_scale_of_money_does_not_matter():
    problem = problem_of(horizon_plant())
    for factor in 1e-4, 1e9:
        money = {
            name: getattr(problem, name) * factor for name in ("line_margin", "line_late_cost")
        }
        assert relaxed(replace(problem, **money)).bound == pytest.approx(246 * factor, rel=1e-4)
