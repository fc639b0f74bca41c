"""A replan that stays close to the previous plan, unless that gives up too much."""

import math
from dataclasses import replace

from pmd.model import Floats
from pmd.settings.solver import SolverSettings
from pmd.solvers.one_day.day_problem import DayPlan, DayPreferences, DayProblem, DaySolution
from pmd.solvers.one_day.tuned import solve_tuned
from pmd.solvers.runtime.budget import Budget, start_budget
from pmd.solvers.runtime.progress import Progress

CLOSE_SHARE = 0.65
RETRY_DISCOUNT = 0.2
PROMISE_DISCOUNT = 0.1


def solve_steadily(
    problem: DayProblem,
    settings: SolverSettings,
    start: DayPlan | None,
    preferences: DayPreferences,
    progress: Progress,
) -> DaySolution:
    """Costs for lots and promises alone could pass up a large order that is only somewhat better.

    So where the gap leaves room for doubt, a free search shows what staying close costs.
    """
    budget = start_budget(settings)

    def by_tier(solution: DaySolution) -> Floats:
        return problem.throughput_by_tier(solution.plan.units).round(6)

    def is_far_ahead(solution: DaySolution, other: DaySolution) -> bool:
        """Over all tiers, or over the leading ones."""
        ours, theirs = by_tier(solution), by_tier(other)
        lead = (ours - theirs).cumsum().max()
        return list(ours) > list(theirs) and lead > preferences.most_given_up * ours.sum()

    def at_shares_of_costs(of_lots: float, of_promises: float) -> DayPreferences:
        promise_cost = of_promises * preferences.promise_cost if of_promises else 0.0
        change_cost = of_lots * preferences.change_cost
        return replace(preferences, change_cost=change_cost, promise_cost=promise_cost)

    def search(
        share: Budget, begin: DayPlan | None, wishes: DayPreferences, log: Progress
    ) -> DaySolution:
        return solve_tuned(problem, settings, share, begin, wishes, log)

    close = budget.share(CLOSE_SHARE) if preferences.most_given_up < 1 else budget
    chosen = search(close, start, _strictest(preferences), progress)
    if by_tier(chosen).sum() < chosen.bound * (1 - preferences.most_given_up):
        budget = budget.after(CLOSE_SHARE)
        free = search(budget.share(0.5), chosen.plan, at_shares_of_costs(0, 0), Progress(None))
        for warning in free.notes:
            progress.warn(warning)
        budget = budget.after(0.5)
        if is_far_ahead(free, chosen) and preferences.promise_cost:
            # Cheaper promises alone often close the gap, and the floor's work then changes less.
            cheaper = at_shares_of_costs(1, PROMISE_DISCOUNT)
            chosen = search(budget.share(0.5), free.plan, cheaper, progress)
            budget = budget.after(0.5)
        if is_far_ahead(free, chosen):
            cheaper = at_shares_of_costs(RETRY_DISCOUNT, PROMISE_DISCOUNT)
            chosen = search(budget, free.plan, cheaper, progress)
        if is_far_ahead(free, chosen):
            chosen = free
            progress.note(float(by_tier(free).sum()), free.convergence[-1].found_by)
    convergence, notes = tuple(progress.improvements), tuple(progress.warnings)
    return replace(chosen, seconds=progress.seconds, convergence=convergence, notes=notes)


def _strictest(preferences: DayPreferences) -> DayPreferences:
    """With the input unchanged, nothing but another seed's luck would pay for a broken promise."""
    is_unchanged = preferences.known_bound is not None and preferences.promise_cost > 0
    return replace(preferences, promise_cost=math.inf) if is_unchanged else preferences
