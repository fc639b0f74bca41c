"""Plans and results for given units, made without a solver."""

import random
from functools import cache

import numpy as np

from pmd.explain import tabulate
from pmd.model import Plan, Solution
from pmd.settings.solver import SolverSettings
from pmd.translate.one_day import translate
from tests.brute_force import Shop, feasible_units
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
