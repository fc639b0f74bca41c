"""Replans keep promises."""

from dataclasses import replace

import numpy as np
import pytest

from pmd.model import Preferences
from pmd.settings import Settings
from pmd.settings.solver import SolverSettings
from pmd.solvers import solve
from pmd.translate import translate
from tests.plants import make_plant
from tests.solutions import day_plan, plan_with


def replan(problem, anchor, *, name="swarm", seed=1, change_cost=0.2, **more):
    wishes = replace(Preferences(anchor, 0.5, 0.005), **more)
    solver = SolverSettings(name=name, iterations=20, seed=seed, change_cost=change_cost)
    return solve(problem, Settings(solver=solver), start=anchor, preferences=wishes)


@pytest.mark.parametrize("tiers", [1, 3])
def test_unchanged_input_makes_no_line_worse_and_keeps_its_bound(generated, tiers):
    problem = translate(generated("shop")).problem
    problem = replace(problem, line_tier=np.arange(len(problem.line_tier)) % tiers)
    before = solve(problem, Settings(solver=SolverSettings(name="swarm", iterations=10)))
    known = (before.bound + before.plan.units @ problem.line_margin) / 2
    for seed in 1, 2:
        after = replan(problem, before.plan, seed=seed, known_bound=known, most_given_up=0.02)
        assert (after.plan.units >= before.plan.units).all()
        assert after.bound <= known


def test_a_small_rush_order_makes_few_lines_worse(generated):
    problem = translate(generated("shop")).problem
    before = solve(problem, Settings(solver=SolverSettings(name="swarm", iterations=20))).plan
    rush = np.flatnonzero(before.units == 0)[0]
    is_rush = np.arange(len(before.units)) == rush
    quantity = np.where(is_rush, 5, problem.line_quantity)
    rushed = replace(problem, line_quantity=quantity, line_tier=(~is_rush).astype(np.int64))
    kept, free = (replan(rushed, before, promise_cost=cost).plan for cost in (0.5, 0))
    assert kept.units[rush] == 5
    assert (kept.units < before.units).sum() <= 3 < (free.units < before.units).sum()
    assert kept.units @ problem.line_margin > 0.995 * free.units @ problem.line_margin


@pytest.mark.parametrize("name", ["swarm", "exact"])
@pytest.mark.parametrize(("margin", "units"), [(11, [7, 10]), (30, [17, 0])])
def test_a_new_line_takes_promised_units_only_for_more_than_the_cost(name, margin, units):
    """17 units fit. The new line would gain 10 at a cost of 72, or 200 at a cost of 153."""
    orders = f"order_id,product,quantity,margin\nNEW,A,17,{margin}\nOLD,A,10,10"
    translation = translate(make_plant(orders=orders))
    anchor = plan_with(translation, [0, 10])
    after = replan(translation.problem, anchor, name=name, change_cost=0, most_given_up=1)
    assert after.plan.units.tolist() == units


def test_two_short_lines_of_one_product_both_keep_their_units():
    translation = translate(make_plant(orders="order_id,product,quantity\nSO1,A,20\nSO2,A,20"))
    after = replan(translation.problem, plan_with(translation, [9, 8]))
    assert after.plan.units.tolist() == [9, 8]


def test_a_poor_previous_plan_is_not_kept_for_its_promises():
    translation = translate(make_plant(orders="order_id,product,quantity\nSO1,A,20\nSO2,B,90"))
    problem = translation.problem
    fresh = solve(problem, Settings(solver=SolverSettings(iterations=5)))
    for units in [5, 0], [0, 5], [4, 4]:
        after = replan(problem, plan_with(translation, units), known_bound=fresh.bound)
        assert after.plan.units @ problem.line_margin == fresh.bound


def test_promises_of_a_long_book_are_cut_from_its_end():
    orders = "order_id,product,quantity\n" + "\n".join(f"SO{n},A,1" for n in range(40))
    translation = translate(make_plant(orders=orders))
    problem, anchor = translation.problem, day_plan(translation, [1] * 40, [80])
    assert replan(problem, anchor, name="auto").plan.units.tolist() == [1] * 17 + [0] * 23
