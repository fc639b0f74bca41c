"""The horizon's search."""

from pathlib import Path

from pmd.ingest import load_plant
from pmd.model.horizon.problem import HorizonProblem
from pmd.model.horizon.value import value_of
from pmd.settings.solver import SolverSettings
from pmd.solvers.horizon import solve_horizon
from pmd.solvers.horizon.tuning import Tuning
from pmd.translate.horizon import translate_horizon

TUNED = Tuning()
PLANTS = ["flat-weeks-11", "shop-weeks-11", "shop-weeks-12"]


def load(folder: Path) -> HorizonProblem:
    return translate_horizon(load_plant(folder), "tiers").problem


def value(problem: HorizonProblem, settings: Tuning, solver: SolverSettings) -> float:
    return value_of(problem, solve_horizon(problem, solver, tuning=settings).plan)
