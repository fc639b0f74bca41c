"""Plans and results for given units, made without a solver."""

import random
from dataclasses import replace
from functools import cache

import numpy as np

from pmd.explain import tabulate
from pmd.model import Plan
from pmd.model.netting import with_assembly
from pmd.model.solution import unpriced
from pmd.settings.solver import SolverSettings
from pmd.solvers.one_day.view import DayView
from pmd.translate import translate
from tests.brute_force import Shop, feasible_units
from tests.horizon_brute_force import feasible_plans
from tests.horizon_plants import random_horizon
from tests.plants import random_plant


def plan_with(translation, units):
    """A feasible plan with these units by line, and no lot to spare."""
    shop = Shop(translation.plant)
    arranged = shop.arrange(shop.lots_needed(units))
    lots = [
        arranged[part, step]["machine", name] for part, step, name in translation.options.values
    ]
    return day_plan(translation, units, lots + translation.problem.option_released)


def day_plan(translation, units, lots):
    """The plan of one day with these units by line and lots by option."""
    columns = (np.array(each, np.int64).reshape(-1, 1) for each in (lots, units))
    return with_assembly(translation.problem, *columns)


def day_problem(plant, policy="tiers"):
    return DayView(translate(plant, policy).problem).problem


def solution_with(translation, plan, **changes):
    solution = unpriced(translation.problem, plan, translation.problem.book)
    return replace(solution, **{"stop_reason": "iterations"} | changes)


def result_with(plant, units, **changes):
    """The unverified result of these units. `changes` replace fields of the solution."""
    translation = translate(plant)
    solution = solution_with(translation, plan_with(translation, units), **changes)
    return tabulate(translation, solution, SolverSettings())


@cache
def random_case(seed):
    """A random plant's translation and all its feasible units. Tests share both."""
    plant = random_plant(seed)
    return translate(plant), feasible_units(plant)


def random_plans(seeds):
    """For each random plant whose released lots fit: its seed, translation and a feasible plan."""
    for seed in seeds:
        translation, choices = random_case(seed)
        if choices:
            yield seed, translation, plan_with(translation, random.Random(seed).choice(choices))


def schedule_with(translation, shipments, builds, lots=None):
    """`builds` is by item name and day. `lots` is by day, then by item, step and machine; by
    default every step runs on its first machine."""
    problem, schedule = translation.problem, Plan.empty(translation.problem)
    schedule.shipments[:] = shipments
    names = translation.catalogue.items["item"].tolist()
    for name, by_day in builds.items():
        schedule.builds[names.index(name)] = by_day
    if lots is None:
        schedule.lots[problem.option_start[:-1]] = schedule.builds[problem.step_item]
        schedule.lots[problem.option_start[:-1], 0] -= problem.step_done
    for day, runs in enumerate(lots or []):
        schedule.lots[:, day] = [runs.get(tuple(key), 0) for key in translation.options.to_numpy()]
    return schedule


def horizon_result(plant, shipments, builds, lots=None, **changes):
    """The unverified result of a schedule. `changes` replace fields of the solution."""
    translation = translate(plant)
    plan = schedule_with(translation, shipments, builds, lots)
    solution = solution_with(translation, plan, **{"bound": 10_000} | changes)
    return tabulate(translation, solution, SolverSettings())


@cache
def random_horizon_case(seed, days=None):
    """A random plant of several days, and all its feasible plans. Tests share both."""
    plant = random_horizon(seed, days)
    return plant, list(feasible_plans(plant))
