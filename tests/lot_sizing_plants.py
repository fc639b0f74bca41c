"""Synthetic problems for the bound and the integer programme, with their known optima."""

import random
from functools import cache

from pmd.translate import translate
from tests.horizon_plants import horizon_plant
from tests.plants import as_csv
from tests.solutions import random_horizon_case


def problem_of(plant):
    return translate(plant, "tiers").problem


@cache
def tiny(seed):
    """A random tiny problem, and every feasible plan of it."""
    plant, plans = random_horizon_case(seed)
    return problem_of(plant), plans


def tiny_with_plans(seed, suits=lambda problem: True):
    """Draws again until the released lots fit and the problem suits the test."""
    drawn = map(tiny, range(seed, 100_000, 1000))
    return next((problem, plans) for problem, plans in drawn if plans and suits(problem))


def best_by_tier(plans):
    return [float(value) for value in max(plan.value_by_tier for plan in plans)]


def lot_sizing_problem(seed, items, days, utilization=0.85):
    """After Trigeiro, Thomas and McClain: one machine, with setup times and costs, and orders that
    are worth too much to be late."""
    rng, names = random.Random(seed), [f"P{number}" for number in range(items)]
    orders = [
        (f"{name}-{day}", name, rng.randint(40, 160), str(day), 10_000)
        for name in names
        for day in range(days)
        if day > 3 or rng.random() < 0.7
    ]
    routings = [
        (name, 1, "M", 1, 10 * rng.randint(1, 5), 200 * rng.randint(1, 5)) for name in names
    ]
    minutes = sum(row[2] for row in orders) / days + sum(row[4] for row in routings) * 0.7
    plant = horizon_plant(
        {"M": [round(minutes / utilization)] * days},
        items=as_csv("item,margin,holding_cost", [(n, 10_000, rng.randint(1, 5)) for n in names]),
        bom="",
        routings=as_csv("item,step,machine,minutes_per_lot,setup_minutes,setup_cost", routings),
        orders=as_csv("order_id,product,quantity,due,late_cost", orders),
    )
    return problem_of(plant)
