"""`auto`, `swarm` and `exact`, from a problem to a solution with its bound."""

from dataclasses import replace

import numpy as np

from pmd.model import Plan, Preferences, Problem, Solution, StopReason
from pmd.model.one_day.top_up import top_up
from pmd.settings.solver import SolverSettings
from pmd.solvers.one_day.local_search.search import LocalSearch
from pmd.solvers.one_day.mip.relaxation import price_plant
from pmd.solvers.one_day.presolve.feasibility import trimmed_if_feasible
from pmd.solvers.one_day.presolve.presolved import ROUNDING, Presolved
from pmd.solvers.one_day.search_settings import TUNED, SearchSettings
from pmd.solvers.one_day.stages.stage_search import StageSearch
from pmd.solvers.one_day.stages.tier_by_tier import TierByTier
from pmd.solvers.runtime.budget import Budget
from pmd.solvers.runtime.progress import Progress
from pmd.solvers.runtime.threads import Threads


def solve_tuned(
    problem: Problem,
    settings: SolverSettings,
    budget: Budget,
    start: Plan | None,
    preferences: Preferences,
    progress: Progress,
    tuning: SearchSettings = TUNED,
) -> Solution:
    began = progress.seconds
    presolved = Presolved(problem, preferences)
    # Finishing a plan takes about twice as long as presolving did.
    reserve = min(2 * (progress.seconds - began), budget.seconds_left / 4)
    budget = replace(budget, deadline=budget.deadline - reserve)
    with Threads(budget.threads) as threads:
        pricing = threads.start(lambda: price_plant(problem, budget, threads.stopping.is_set))
        if budget.threads == 1:
            pricing.result()
        start = start or preferences.anchor
        search = StageSearch(
            LocalSearch(presolved, settings.seed, tuning),
            threads,
            presolved.candidate_of(start) if start else None,
        )
        tiers = TierByTier(presolved, search, settings.name, progress, pricing)
        tiers.plan(budget)
        prices, bound_without_tiers = pricing.result()

    # Amounts with too many digits were rounded to the safe side, which may have left a spare lot.
    candidate = trimmed_if_feasible(presolved, tiers.candidate)
    if candidate is None:
        raise RuntimeError("the solver's plan breaks a limit")
    plan = top_up(problem, presolved.plan_of(candidate))
    throughput = float(plan.units @ problem.line_margin)
    if np.isclose(throughput, presolved.throughput(candidate), ROUNDING, 0):
        progress.note(
            presolved.throughput(candidate), "start"
        )  # Says nothing if the search noted it.
    else:
        progress.note(throughput, "top-up")
    # The last stage's bound takes the earlier tiers as they are, so their gaps count as well.
    bound = max(tiers.bound, throughput + tiers.worst_earlier_gap)
    bound = min(bound, max(bound_without_tiers, throughput))
    reason: StopReason = "time_limit" if budget.is_timed else "iterations"
    if tiers.is_settled:
        reason = "optimal" if bound - throughput <= 10 * ROUNDING * bound else "settled"
    convergence, notes = tuple(progress.improvements), tuple(progress.warnings)
    return Solution(plan, bound, reason, progress.seconds, convergence, prices, notes)
