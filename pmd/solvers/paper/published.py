"""The paper's algorithms as solvers: their plan as they found it, with a bound beside it."""

from dataclasses import replace

import numpy as np

from pmd.model import Solution, StopReason
from pmd.settings.paper import PaperSettings
from pmd.settings.solver import SolverSettings
from pmd.solvers.one_day.day_problem import DayPlan, DayPreferences, DayProblem, DaySolution
from pmd.solvers.one_day.mip.relaxation import price_plant, relax
from pmd.solvers.one_day.presolve.presolved import Presolved, Stage
from pmd.solvers.one_day.view import DayView
from pmd.solvers.paper.compiling import warm_up
from pmd.solvers.paper.run import run_paper
from pmd.solvers.request import Request
from pmd.solvers.runtime.budget import start_budget
from pmd.solvers.runtime.progress import Progress
from pmd.solvers.runtime.threads import Threads


def solve(request: Request) -> Solution:
    warm_up(request.notify)
    arguments = request.settings, request.paper, Progress(request.progress)
    return DayView(request.problem).solved_by(lambda day: _as_published(day, *arguments))


def _as_published(
    problem: DayProblem, settings: SolverSettings, parameters: PaperSettings, progress: Progress
) -> DaySolution:
    iterations = settings.iterations or (None if settings.time_limit else parameters.iterations)
    budget = start_budget(settings.model_copy(update={"iterations": iterations}))
    presolved = Presolved(
        replace(problem, line_tier=np.zeros_like(problem.line_tier)), DayPreferences()
    )
    with Threads(1) as threads:
        is_stopping = threads.stopping.is_set
        pricing = threads.start(lambda: price_plant(problem, budget, is_stopping))
        bound = threads.run(
            lambda: relax(presolved, Stage(0, np.zeros(0)), budget, is_stopping)
        ).bound
        prices = pricing.result().prices

    def on_iteration(iteration: int, throughput: float) -> None:
        progress.iteration = iteration
        progress.note(throughput, settings.name)

    plan = run_paper(
        problem,
        settings.name,
        parameters,
        seed=settings.seed,
        iterations=iterations,
        deadline=budget.deadline if budget.is_timed else None,
        threads=budget.threads,
        on_iteration=on_iteration,
    )
    notes: tuple[str, ...] = ()
    if plan is None:
        plan = DayPlan(np.zeros_like(problem.line_quantity), np.zeros_like(problem.option_released))
        notes = (f"no particle of {settings.name} was feasible, so the plan is empty; try auto",)
    progress.note(float(plan.units @ problem.line_margin), settings.name)
    reason: StopReason = "time_limit" if budget.is_timed else "iterations"
    bound = min(bound, float(presolved.tier_ceilings.sum()))
    return DaySolution(
        plan, bound, reason, progress.seconds, tuple(progress.improvements), prices, notes
    )
