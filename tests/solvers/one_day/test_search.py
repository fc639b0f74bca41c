"""The tuned solvers on plants too large for brute force."""

import threading
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from pmd.planning.solving import plan_plant
from pmd.settings import Settings
from pmd.settings.solver import SolverSettings
from pmd.solvers import solve
from pmd.translate import translate
from tests.plants import make_plant


def settings(name="swarm", iterations=10, **more):
    return Settings(solver={"name": name, "iterations": iterations, **more})


def with_priorities(plant, count):
    priority = pd.array(np.arange(len(plant.orders)) % count, "Int64")
    return replace(plant, orders=plant.orders.assign(priority=priority))


@pytest.mark.parametrize("seed", [4, 5])
def test_the_swarm_finds_the_optimum_that_highs_proves(generated, seed):
    plant = generated("small", seed)
    proven = plan_plant(plant, settings("exact", 200))
    assert (proven.stop_reason, proven.gap) == ("optimal", 0)
    found = plan_plant(plant, settings("swarm", 150))
    assert found.throughput == proven.throughput
    assert set(found.convergence["found_by"]) == {"swarm"}
    assert found.bound >= proven.throughput


@pytest.mark.parametrize(("kind", "widest"), [("shop", 0.015), ("factory", 0.03), ("highmix", 0.2)])
def test_a_short_search_comes_near_its_bound(generated, kind, widest):
    result = plan_plant(generated(kind), settings(iterations=5))
    assert result.stop_reason == "iterations"
    assert 0 < result.gap < widest
    assert result.convergence["throughput"].is_monotonic_increasing
    assert result.convergence["throughput"].iloc[-1] == pytest.approx(result.throughput)


@pytest.mark.parametrize(
    ("name", "kind", "tiers"), [("swarm", "shop", 1), ("swarm", "shop", 40), ("auto", "small", 2)]
)
def test_a_seed_gives_one_plan_whatever_the_threads(generated, name, kind, tiers):
    plant = with_priorities(generated(kind), tiers)
    one, three = (plan_plant(plant, settings(name, seed=7, threads=count)) for count in (1, 3))
    pd.testing.assert_frame_equal(one.plan_lots, three.plan_lots)
    pd.testing.assert_frame_equal(one.plan_orders, three.plan_orders)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_lots_that_serve_dozens_of_lines_do_not_trap_the_search(seed):
    rng, names = np.random.default_rng(seed), range(200)
    uses = rng.random((200, 200)) < 0.15  # by product and part
    margins, minutes = rng.integers(1, 500, (2, 200))
    capacity = int(0.85 * minutes.sum())

    def text(header, row):
        return "\n".join([header, *map(row, names)])

    plant = make_plant(
        products=text("product,margin", lambda p: f"P{p},{margins[p]}"),
        parts=text("part,lot_size", "W{},200".format),
        bom="product,part,quantity\n" + "\n".join(f"P{p},W{w},1" for p, w in np.argwhere(uses)),
        routings=text("part,step,machine,minutes_per_lot", lambda w: f"W{w},1,M1,{minutes[w]}"),
        orders=text("order_id,product,quantity", "SO{0},P{0},1".format),
        capacity=f"machine,minutes\nM1,{capacity}",
    )
    # A greedy plan drops the part that earns least for its minutes, until the rest fit.
    while minutes @ (made := uses.any(axis=0)) > capacity:
        uses[uses[:, np.where(made, margins @ uses / minutes, np.inf).argmin()]] = False
    greedy = margins @ uses.any(axis=1)
    assert plan_plant(plant, settings(iterations=40, seed=seed)).throughput >= greedy


def test_seeds_differ(generated):
    first, second = (plan_plant(generated("shop"), settings(seed=seed)) for seed in (1, 2))
    assert not first.plan_lots.equals(second.plan_lots)


def test_with_a_tier_for_each_line_the_leading_ones_that_fit_are_full(generated):
    plant = with_priorities(generated("shop"), 200)
    leading = with_priorities(replace(plant, orders=plant.orders.head(70)), 1)
    assert plan_plant(leading, settings()).stop_reason == "optimal"
    orders = plan_plant(plant, settings(iterations=20)).plan_orders
    assert (orders["planned"] == orders["ordered"]).head(70).all()
    assert (orders["planned"] < orders["ordered"]).any()


def test_a_feasible_start_is_never_given_up_for_less(generated):
    problem = translate(generated("shop")).problem
    good = solve(problem, Settings(solver=SolverSettings(name="swarm", iterations=20)))
    again = solve(
        problem,
        Settings(solver=SolverSettings(name="swarm", iterations=1, seed=9)),
        start=good.plan,
    )
    assert again.convergence[0].found_by == "start"
    assert again.plan.units @ problem.line_margin >= good.plan.units @ problem.line_margin


def test_a_replan_moves_fewer_lots_than_a_fresh_solve(generated):
    plant = generated("shop")
    before = plan_plant(plant, settings(iterations=20))
    minutes = plant.capacity["minutes"].copy()
    minutes[0] *= Decimal("0.9")
    changed = replace(plant, capacity=plant.capacity.assign(minutes=minutes))
    replanned = plan_plant(changed, settings(iterations=20, seed=1), previous=before)
    fresh = plan_plant(changed, settings(iterations=20, seed=1))

    def moved(result):
        old, new = (r.plan_lots.set_index(["part", "step", "machine"]) for r in (before, result))
        return new["lots"].sub(old["lots"], fill_value=0).abs().sum()

    assert moved(replanned) < moved(fresh) / 2
    assert replanned.throughput > 0.99 * fresh.throughput


def test_highs_in_its_own_process_improves_or_tightens(generated):
    plant = generated("shop")
    alone, with_highs = (plan_plant(plant, settings(name, 1)) for name in ("swarm", "exact"))
    assert with_highs.bound < alone.bound


def test_an_interrupt_leaves_no_thread_searching(generated):
    def interrupt(_):
        raise KeyboardInterrupt

    problem = translate(generated("shop")).problem
    with pytest.raises(KeyboardInterrupt):
        solve(problem, Settings(solver=SolverSettings(time_limit=600)), progress=interrupt)
    assert not [thread for thread in threading.enumerate() if "pmd-solver" in thread.name]


def test_the_first_steps_of_a_full_plan_can_all_be_released(generated):
    plant = generated("shop")
    before = plan_plant(plant, settings())
    first_steps = before.plan_lots.query("step == '1'")[list(plant.released.columns)]
    released = replace(plant, released=first_steps.reset_index(drop=True))
    after = plan_plant(released, settings("auto", 5, seed=3))
    assert after.plan_lots["released"].sum() == first_steps["lots"].sum()
    assert after.throughput > 0.98 * before.throughput


@pytest.mark.parametrize(("tiers", "widest"), [(1, 0.03), (4, 0.1)])
def test_a_long_book_with_its_own_margins_and_minimums_gets_a_useful_gap(generated, tiers, widest):
    plant, copies = generated("shop"), 30
    orders = plant.orders.loc[plant.orders.index.repeat(copies)].reset_index(drop=True)
    quantity = orders["quantity"] // copies + 1
    orders = orders.assign(
        line=orders.index.astype("str"),
        quantity=quantity,
        min_quantity=quantity // 2,
        margin=[Decimal(500 + number * 37 % 300) / 100 for number in orders.index],
    )
    result = plan_plant(with_priorities(replace(plant, orders=orders), tiers), settings())
    assert 0 < result.gap < widest
