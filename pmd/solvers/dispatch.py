"""The one way into the solvers of one day. A horizon has `horizon.solve_horizon`."""

from collections.abc import Callable

from pmd.model import Improvement, Plan, Preferences, Problem, Solution
from pmd.settings.paper import PaperSettings
from pmd.settings.solver import SolverSettings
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

    from pmd.solvers.one_day.solving import solve_one_day

    return solve_one_day(problem, settings, start, preferences, progress, notify)
