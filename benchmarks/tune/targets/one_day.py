"""The one-day search."""

from pathlib import Path

from pmd.ingest import load_plant
from pmd.settings.solver import SolverSettings
from pmd.solvers.one_day.day_problem import DayPreferences, DayProblem
from pmd.solvers.one_day.local_search.blending import kind_weights
from pmd.solvers.one_day.local_search.compiling import warm_up
from pmd.solvers.one_day.presolve.presolved import Presolved
from pmd.solvers.one_day.search_settings import TUNED, SearchSettings
from pmd.solvers.one_day.tuned import solve_tuned
from pmd.solvers.one_day.view import DayView
from pmd.solvers.runtime.budget import start_budget
from pmd.solvers.runtime.progress import Progress
from pmd.translate import translate

__all__ = ["PLANTS", "TUNED", "is_used", "load", "value"]

PLANTS = ["paper-11", "shop-11", "factory-11", "highmix-11"]
LEAST_WEIGHT = 0.25


def load(folder: Path) -> DayProblem:
    warm_up(print)
    return DayView(translate(load_plant(folder)).problem).problem


def value(problem: DayProblem, settings: SearchSettings, solver: SolverSettings) -> float:
    budget, progress = start_budget(solver), Progress(None)
    solution = solve_tuned(problem, solver, budget, None, DayPreferences(), progress, settings)
    return float(solution.plan.units @ problem.line_margin)


def is_used(name: str, problems: list[DayProblem]) -> bool:
    """A blend's value for one kind of plant needs a plant of that kind."""
    kind = name.rpartition(".")[2]
    if kind.isdigit():
        weights = (kind_weights(Presolved(problem, DayPreferences())) for problem in problems)
        return any(each[int(kind)] >= LEAST_WEIGHT for each in weights)
    return not name.startswith("short.") or any(problem.tier_count > 1 for problem in problems)
