"""`auto`, `swarm` and `exact`, from a problem to a solution with its bound."""

import math
from dataclasses import replace

import numpy as np

from pmd.model import StopReason
from pmd.settings.solver import SolverSettings
from pmd.solvers.one_day.day_problem import DayPlan, DayPreferences, DayProblem, DaySolution
from pmd.solvers.one_day.local_search.search import LocalSearch
from pmd.solvers.one_day.mip.relaxation import price_plant
from pmd.solvers.one_day.presolve.feasibility import trimmed_if_feasible
from pmd.solvers.one_day.presolve.presolved import ROUNDING, Candidate, Presolved
from pmd.solvers.one_day.search_settings import TUNED, SearchSettings
from pmd.solvers.one_day.stages.stage_search import StageSearch
from pmd.solvers.one_day.stages.tier_by_tier import TierByTier
from pmd.solvers.one_day.top_up import top_up
from pmd.solvers.runtime.budget import Budget
from pmd.solvers.runtime.progress import Progress
from pmd.solvers.runtime.threads import Threads

LAST_PASS_SECONDS = 0.05  # beyond the limit, which is all that the pass needs on most plants


def solve_tuned(
    problem: DayProblem,
    settings: SolverSettings,
    budget: Budget,
    start: DayPlan | None,
    preferences: DayPreferences,
    progress: Progress,
    tuning: SearchSettings = TUNED,
) -> DaySolution:
    began = progress.seconds
    presolved = Presolved(problem, preferences)
    # Finishing a plan takes about twice as long as presolving did.
    reserve = min(2 * (progress.seconds - began), budget.seconds_left / 4)
    deadline, budget = budget.deadline, replace(budget, deadline=budget.deadline - reserve)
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
    # The last stage's bound takes the earlier tiers as they are, so their gaps count as well.
    bound, earlier_gap, is_settled = tiers.bound, tiers.worst_earlier_gap, tiers.is_settled
    if anchor := _anchor_if_let_down(presolved, candidate):
        candidate, bound, is_settled = anchor, math.inf, False
    plan = top_up(problem, presolved.plan_of(candidate), deadline + LAST_PASS_SECONDS)
    throughput, searched = float(plan.units @ problem.line_margin), presolved.throughput(candidate)
    if np.isclose(throughput, searched, ROUNDING, 0):
        progress.note(searched, "start")  # Says nothing if the search noted it.
    else:
        progress.note(throughput, "top-up")
    outer_bound = min(bound_without_tiers, _known_bound(presolved, plan))
    before, after = presolved.tier_values(candidate.units), problem.throughput_by_tier(plan.units)
    bound += max(0.0, float((after - before)[: presolved.tiers[-1]].sum()))  # what topping up added
    if earlier_gap and bound >= throughput * (1 - 10 * ROUNDING):
        bound = max(bound, throughput + earlier_gap)
    bound = min(bound, outer_bound)
    reason: StopReason = "time_limit" if budget.is_timed else "iterations"
    if is_settled:
        reason = "optimal" if bound - throughput <= 10 * ROUNDING * bound else "settled"
    convergence, notes = tuple(progress.improvements), tuple(progress.warnings)
    return DaySolution(plan, bound, reason, progress.seconds, convergence, prices, notes)


def _anchor_if_let_down(presolved: Presolved, candidate: Candidate) -> Candidate | None:
    """Promises beyond price do not give way even to an earlier tier, while the anchor fits."""
    if presolved.anchor is None or presolved.preferences.promise_cost < math.inf:
        return None
    is_let_down = presolved.promises.broken(candidate.units).any()
    return trimmed_if_feasible(presolved, presolved.anchor) if is_let_down else None


def _known_bound(presolved: Presolved, plan: DayPlan) -> float:
    """With tiers, it holds only for plans that give the earlier ones as much as the anchor did."""
    anchor, known = presolved.preferences.anchor, presolved.preferences.known_bound
    if anchor is None or known is None:
        return math.inf
    now, before = (presolved.problem.throughput_by_tier(each.units) for each in (plan, anchor))
    return known if (now >= before * (1 - ROUNDING))[:-1].all() else math.inf
