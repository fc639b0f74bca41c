import math

import numpy as np
import pytest

from pmd.model import Plan
from pmd.solvers.horizon.bound.relaxation import Relaxation
from pmd.solvers.horizon.mip.goal import Goal
from pmd.solvers.horizon.mip.lot_sizing import LotSizing, lot_sizing_pays
from pmd.solvers.horizon.mip.released import fit_released_work
from pmd.solvers.runtime.budget import Budget
from tests.horizon_plants import horizon_plant
from tests.lot_sizing_plants import best_by_tier, lot_sizing_problem, problem_of, tiny_with_plans

AMPLE = Budget(math.inf, 1000, 1)


def tightened(problem, goal):
    sizing = LotSizing(problem, goal)
    sizing.tighten(AMPLE)
    return sizing


def improved(sizing, start, iterations, seed=0):
    plans = [start]
    sizing.improve(lambda: plans[-1], plans.append, Budget(math.inf, iterations, 1), seed=seed)
    return plans[-1]


@pytest.mark.parametrize("seed", range(24))
def test_the_cuts_keep_the_best_plan_and_the_search_finds_it(seed):
    problem, plans = tiny_with_plans(seed, lambda each: lot_sizing_pays(each, 10))
    *floors, value = best_by_tier(plans)
    goal = Goal(len(floors), tuple(floors))
    sizing = tightened(problem, goal)
    assert sizing.bound >= value - 1e-6
    found = [improved(sizing, fit_released_work(problem, AMPLE), 3)]
    sizing.branch(lambda: found[-1], found.append, AMPLE)
    assert sizing.bound >= value - 1e-6
    assert goal.score(problem, found[-1]) == pytest.approx(value, abs=1e-6)


@pytest.fixture(scope="module")
def costs_only():
    problem = lot_sizing_problem(1, items=5, days=10)
    return problem, tightened(problem, Goal()), float(problem.line_margin @ problem.line_quantity)


def test_plan_and_bound_are_close_where_the_plain_relaxation_is_far(costs_only):
    problem, sizing, book = costs_only
    cost = book - Goal().score(problem, improved(sizing, Plan.empty(problem), 40))
    plain = Relaxation(problem)
    plain.improve(Budget(math.inf, 5, 1))
    assert book - plain.bound < 0.5 * cost
    assert 0.95 * cost < book - sizing.bound <= cost


def test_a_seed_and_iterations_fix_the_plan(costs_only):
    problem, sizing, _ = costs_only
    one, again = (improved(sizing, Plan.empty(problem), 5, seed=3) for _ in range(2))
    assert one.lots.any()
    assert np.array_equal(one.lots, again.lots)


def test_it_pays_only_for_a_small_plant_with_setups(costs_only):
    assert lot_sizing_pays(costs_only[0], 10)
    assert not lot_sizing_pays(costs_only[0], 0.01)
    assert not lot_sizing_pays(problem_of(horizon_plant()), 10)
