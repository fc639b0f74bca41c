"""The paper's algorithms as solvers: their plan as they found it, with a bound beside it."""

from dataclasses import replace

import numpy as np

from pmd.model import Plan, Preferences, Problem, Solution, StopReason
from pmd.settings.paper import PaperSettings
from pmd.settings.solver import SolverSettings
from pmd.solvers.one_day.mip.relaxation import price_plant, relax
from pmd.solvers.one_day.presolve.presolved import Presolved, Stage
from pmd.solvers.paper import run_paper
from pmd.solvers.runtime.budget import start_budget
from pmd.solvers.runtime.progress import Progress
from pmd.solvers.runtime.threads import Threads


def solve_as_published(
    problem: Problem, settings: SolverSettings, parameters: PaperSettings, progress: Progress
) -> Solution:
    iterations = settings.iterations or (None if settings.time_limit else parameters.iterations)
    budget = start_budget(settings.model_copy(update={"iterations": iterations}))
    presolved = Presolved(
        replace(problem, line_tier=np.zeros_like(problem.line_tier)), Preferences()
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
        plan = Plan(np.zeros_like(problem.line_quantity), np.zeros_like(problem.option_released))
        notes = (f"no particle of {settings.name} was feasible, so the plan is empty; try auto",)
    progress.note(float(plan.units @ problem.line_margin), settings.name)
    reason: StopReason = "time_limit" if budget.is_timed else "iterations"
    bound = min(bound, float(presolved.tier_ceilings.sum()))
    return Solution(
        plan, bound, reason, progress.seconds, tuple(progress.improvements), prices, notes
    )
