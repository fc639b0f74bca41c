"""The way into the one-day search."""

from pmd.model import Solution
from pmd.solvers.one_day.day_problem import DayProblem, DaySolution
from pmd.solvers.one_day.local_search.compiling import warm_up
from pmd.solvers.one_day.steady import solve_steadily
from pmd.solvers.one_day.tuned import solve_tuned
from pmd.solvers.one_day.view import DayView
from pmd.solvers.request import Request
from pmd.solvers.runtime.budget import start_budget
from pmd.solvers.runtime.progress import Progress


def solve(request: Request) -> Solution:
    warm_up(request.notify)
    settings, progress, view = (
        request.settings,
        Progress(request.progress),
        DayView(request.problem),
    )
    start = view.day_plan(request.start) if request.start else None
    wishes = view.day_preferences(request.preferences, settings.change_cost)

    def search(problem: DayProblem) -> DaySolution:
        if wishes.anchor and not (wishes.completion_bonus or wishes.least_full_lines):
            return solve_steadily(problem, settings, start, wishes, progress)
        return solve_tuned(problem, settings, start_budget(settings), start, wishes, progress)

    return view.solved_by(search)
