"""Plans and results for given units, made without a solver."""

import random
from functools import cache

import numpy as np

from pmd.explain import tabulate
from pmd.model import Plan, Solution
from pmd.model.horizon.schedule import Schedule
from pmd.model.horizon.solution import HorizonSolution
from pmd.settings.solver import SolverSettings
from pmd.translate.horizon import translate_horizon
from pmd.translate.one_day import translate
from tests.brute_force import Shop, feasible_units
from tests.horizon_brute_force import feasible_plans
from tests.horizon_plants import random_horizon
from tests.plants import random_plant


def plan_with(translation, units):
    """A feasible plan with these units by line, and no lot to spare."""
    shop = Shop(translation.plant)
    arranged = shop.arrange(shop.lots_needed(units))
    lots = []
    for part, step, machine, material in translation.options.to_numpy():
        if isinstance(machine, str):
            lots.append(arranged[part, step]["machine", machine])
        else:
            lots.append(arranged[part, ("material", material)]["material", material])
    return Plan(np.array(units, np.int64), np.array(lots) + translation.problem.option_released)


def solution_with(translation, plan, **changes):
    prices = np.zeros(len(translation.resource_names))
    fields = {"bound": 0, "stop_reason": "iterations", "convergence": (), "prices": prices}
    return Solution(plan, seconds=0.0, **fields | changes)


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
    problem, schedule = translation.problem, Schedule.empty(translation.problem)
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
    translation = translate_horizon(plant)
    problem = translation.problem
    solution = HorizonSolution(
        schedule_with(translation, shipments, builds, lots),
        **{"bound": 10_000, "stop_reason": "iterations"} | changes,
        seconds=0.0,
        convergence=(),
        machine_prices=np.zeros(problem.capacity.shape),
        item_prices=np.zeros((problem.item_count, problem.days)),
    )
    return tabulate(translation, solution, SolverSettings())


@cache
def random_horizon_case(seed):
    """A random plant of several days, and all its feasible plans. Tests share both."""
    plant = random_horizon(seed)
    return plant, list(feasible_plans(plant))
