from dataclasses import replace

import numpy as np
import pytest

from pmd.model import Plan, Preferences
from pmd.model.feasibility import is_feasible
from pmd.model.netting import without_spare_lots
from pmd.model.value import value_by_tier, value_of
from pmd.settings.solver import SolverSettings
from pmd.solvers.horizon import horizon_search
from pmd.solvers.horizon.bound.kernels import bills, halpern
from pmd.solvers.horizon.local_search import entry
from pmd.solvers.request import Request
from pmd.translate import translate
from tests.horizon_plants import horizon_plant


def problem_of(plant):
    return translate(plant, "tiers").problem


def solved(problem, preferences=Preferences(), **settings):
    settings = SolverSettings(**{"name": "swarm", "iterations": 10} | settings)
    solution = horizon_search.solve(Request(problem, settings, preferences=preferences))
    assert is_feasible(problem, solution.plan)
    assert without_spare_lots(problem, solution.plan) is solution.plan
    assert value_of(problem, solution.plan) <= solution.bound + 1e-6
    return solution


def worse_lines(before, after):
    return int(((after.shipments - before.shipments).cumsum(axis=1) < 0).any(axis=1).sum())


@pytest.fixture(scope="module")
def shop(generated):
    problem = problem_of(generated("shop-weeks", 4))
    return problem, solved(problem, iterations=30)


def test_a_short_search_of_a_tight_plant_comes_close_to_its_bound(shop):
    problem, solution = shop
    assert value_of(problem, solution.plan) > 0.93 * solution.bound
    assert [step.found_by for step in solution.convergence][:2] == ["greedy", "swarm"]


def test_iterations_give_the_same_plan_on_any_number_of_threads(shop):
    one, three = (solved(shop[0], iterations=3, threads=threads).plan for threads in (1, 3))
    assert np.array_equal(one.lots, three.lots)
    assert np.array_equal(one.shipments, three.shipments)


def test_a_first_tier_gets_more_than_it_would_among_equals(shop):
    problem, solution = shop
    is_late = solution.plan.shipments[np.arange(400), problem.line_first_day] == 0
    tiered = replace(problem, line_tier=1 - (is_late & (np.arange(400) % 3 == 0)).astype(np.int64))
    first, rest = value_by_tier(tiered, solved(tiered).plan)
    assert first > value_by_tier(tiered, solution.plan)[0]
    assert first + rest > 0.85 * solution.bound


def test_unchanged_input_makes_no_line_worse_and_keeps_its_bound(shop):
    problem, first = shop
    wishes = Preferences(first.plan, 0.5, 0.05, known_bound=first.bound)
    second = solved(problem, wishes, seed=7)
    assert worse_lines(first.plan, second.plan) == 0
    assert second.bound <= first.bound


def test_an_anchor_that_no_longer_fits_is_repaired_at_few_lines_expense(shop):
    problem, first = shop
    capacity = problem.capacity.copy()
    capacity[3, 2] //= 2
    second = solved(replace(problem, capacity=capacity), Preferences(first.plan, 0.5))
    assert worse_lines(first.plan, second.plan) <= 10
    assert value_of(problem, second.plan) > 0.99 * value_of(problem, first.plan)


@pytest.mark.parametrize("rank", [0, 1, 2])
def test_a_small_rush_ships_on_time_at_few_lines_expense(shop, rank):
    problem, plan = shop[0], shop[1].plan
    short = np.argsort(plan.units - problem.line_quantity)[rank]
    columns = {name: x for name, x in vars(problem).items() if name.startswith("line_")}
    lines = {name: np.append(x, x[short]) for name, x in columns.items()}
    lines["line_quantity"][-1], lines["line_first_day"][-1] = 5, 2
    lines["line_tier"] = np.append(problem.line_tier + 1, 0)
    anchor = replace(plan, shipments=np.pad(plan.shipments, ((0, 1), (0, 0))))
    after = solved(replace(problem, **lines), Preferences(anchor, 0.5), iterations=20).plan
    assert after.shipments[-1, 2] == 5
    assert worse_lines(anchor, after) <= 5
    assert (anchor.lots - after.lots).clip(0).sum() <= 0.05 * anchor.lots.sum()


def test_promises_that_may_not_be_broken_give_way_once_they_no_longer_fit():
    anchor = solved(problem_of(horizon_plant())).plan
    problem = problem_of(horizon_plant({"M1": [10, 5, 10, 10, 10]}))
    plan = solved(problem, Preferences(anchor, np.inf)).plan
    assert plan.shipments.tolist() == [[10, 5, 10, 0, 0]]


def test_promises_that_cost_too_much_are_given_up():
    orders = "order_id,product,quantity,due,margin\nSO1,A,50,4,10\nSO2,A,50,4,11"
    problem = problem_of(horizon_plant(orders=orders))
    anchor = solved(replace(problem, line_margin=np.array([12.0, 11.0]))).plan
    for most_given_up, units in ((0.2, [50, 0]), (0.01, [0, 50])):
        plan = solved(problem, Preferences(anchor, 5.0, most_given_up)).plan
        assert plan.units.tolist() == units


def test_a_shortage_falls_on_one_line_where_the_value_is_the_same():
    orders = "order_id,product,quantity,due\n" + "\n".join(f"SO{n},A,14,4" for n in range(4))
    plan = solved(problem_of(horizon_plant(orders=orders))).plan
    assert sorted(plan.units) == [8, 14, 14, 14]


@pytest.mark.parametrize("solver", ["auto", "swarm", "exact"])
def test_of_equal_plans_the_one_that_works_sooner_is_taken(solver):
    problem = problem_of(horizon_plant(orders="order_id,product,quantity,due\nSO1,A,25,4"))
    assert solved(problem, name=solver).plan.lots.tolist() == [[10, 10, 5, 0, 0]]


def test_amounts_with_too_many_digits_stay_on_the_safe_side():
    plant = horizon_plant(
        items="item,margin,on_hand\nA,10,\nW,,\nresin,,1000.00000000000000000001",
        bom="parent,component,quantity\nA,W,0.99999999999999999999\nW,resin,50.0000000000000000001",
    )
    assert solved(problem_of(plant)).plan.units.tolist() == [19]


def test_a_spent_limit_still_gives_a_feasible_plan(shop):
    problem = shop[0]
    solution = horizon_search.solve(
        Request(problem, SolverSettings(time_limit=1e-4), start=Plan.empty(problem))
    )
    assert is_feasible(problem, solution.plan)
    assert solution.stop_reason == "time_limit"


@pytest.mark.parametrize("kind", ["cell", "flat-weeks", "shop-weeks"])
def test_each_kernel_is_compiled_for_one_signature(generated, kind):
    """A second one would be compiled on the clock, and in every run."""
    solved(problem_of(generated(kind)), name="auto", iterations=1)
    for kernel in (bills.spread, bills.reprice, halpern.iterate, entry.run_action):
        assert len(kernel._dispatcher.signatures) == 1


def test_a_small_plant_is_filled_even_with_no_time_at_all(generated):
    problem = problem_of(generated("cell"))
    assert value_of(problem, solved(problem, iterations=None, time_limit=1e-6).plan) > 0
