"""The one way into the solvers."""

from collections.abc import Callable

from pmd.model import Improvement, Plan, Preferences, Problem, Solution
from pmd.settings.paper import PaperSettings
from pmd.settings.solver import SolverSettings
from pmd.solvers.runtime.budget import start_budget
from pmd.solvers.runtime.progress import Progress


def solve(
    problem: Problem,
    settings: SolverSettings,
    *,
    paper: PaperSettings = PaperSettings(),
    start: Plan | None = None,
    preferences: Preferences = Preferences(),
    progress: Callable[[Improvement], None] | None = None,
    notify: Callable[[str], None] | None = None,
) -> Solution:
    """Plan the problem. The clock starts once the compiled code is loaded.

    The result is never worse than a feasible `start`, and an infeasible one is repaired.
    `progress` may be called from another thread. The paper's algorithms take no start and no
    preferences.
    """
    # Imported here, so that a process loads only the kernels that it uses.
    if settings.name.startswith("paper"):
        from pmd.solvers import paper as algorithms
        from pmd.solvers.paper.published import solve_as_published

        algorithms.refuse_unsupported(problem)
        algorithms.warm_up(notify)
        return solve_as_published(problem, settings, paper, Progress(progress))

    from pmd.solvers.one_day.steady import solve_steadily
    from pmd.solvers.one_day.swarm.compiling import warm_up
    from pmd.solvers.one_day.tuned import solve_tuned

    warm_up(notify)
    weighs_lines = preferences.completion_bonus or preferences.least_full_lines
    if preferences.anchor and preferences.most_given_up < 1 and not weighs_lines:
        return solve_steadily(problem, settings, start, preferences, Progress(progress))
    budget = start_budget(settings)
    return solve_tuned(problem, settings, budget, start, preferences, Progress(progress))
