"""The way into the one-day search."""

from collections.abc import Callable

from pmd.model import Improvement, Plan, Preferences, Problem, Solution
from pmd.settings.solver import SolverSettings
from pmd.solvers.one_day.local_search.compiling import warm_up
from pmd.solvers.one_day.steady import solve_steadily
from pmd.solvers.one_day.tuned import solve_tuned
from pmd.solvers.runtime.budget import start_budget
from pmd.solvers.runtime.progress import Progress


def solve_one_day(
    problem: Problem,
    settings: SolverSettings,
    start: Plan | None,
    preferences: Preferences,
    progress: Callable[[Improvement], None] | None,
    notify: Callable[[str], None] | None,
) -> Solution:
    """The clock starts once the compiled code is loaded."""
    warm_up(notify)
    weighs_lines = preferences.completion_bonus or preferences.least_full_lines
    if preferences.anchor and not weighs_lines:
        return solve_steadily(problem, settings, start, preferences, Progress(progress))
    budget = start_budget(settings)
    return solve_tuned(problem, settings, budget, start, preferences, Progress(progress))
