"""The horizon's search."""

from pathlib import Path

from pmd.ingest import load_plant
from pmd.model import Problem
from pmd.model.value import value_of
from pmd.settings.solver import SolverSettings
from pmd.solvers.horizon import horizon_search
from pmd.solvers.horizon.tuning import Tuning
from pmd.solvers.request import Request
from pmd.translate import translate

TUNED = Tuning()
PLANTS = ["flat-weeks-11", "shop-weeks-11", "shop-weeks-12"]


def load(folder: Path) -> Problem:
    return translate(load_plant(folder), "tiers").problem


def value(problem: Problem, settings: Tuning, solver: SolverSettings) -> float:
    return value_of(problem, horizon_search.solve(Request(problem, solver), settings).plan)
