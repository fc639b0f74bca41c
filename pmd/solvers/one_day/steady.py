"""A replan that stays close to the previous plan, unless that gives up too much."""

from dataclasses import replace

from pmd.model import Plan, Preferences, Problem, Solution
from pmd.model.arrays import totals
from pmd.settings.solver import SolverSettings
from pmd.solvers.one_day.tuned import solve_tuned
from pmd.solvers.runtime.budget import Budget, start_budget
from pmd.solvers.runtime.progress import Progress

CLOSE_SHARE = 0.65
RETRY_DISCOUNT = 0.2


def solve_steadily(
    problem: Problem,
    settings: SolverSettings,
    start: Plan | None,
    preferences: Preferences,
    progress: Progress,
) -> Solution:
    """A cost for each lot alone could pass up a large order that is only somewhat better.

    So where the gap leaves room for doubt, a free search shows what staying close costs.
    """
    budget = start_budget(settings)

    def by_tier(solution: Solution) -> list[float]:
        earned = solution.plan.units * problem.line_margin
        return list(totals(problem.line_tier, earned, problem.tier_count).round(6))

    def is_too_far_below(solution: Solution, throughput: float) -> bool:
        return sum(by_tier(solution)) < throughput * (1 - preferences.most_given_up)

    def search(share: Budget, begin: Plan | None, wishes: Preferences, log: Progress) -> Solution:
        return solve_tuned(problem, settings, share, begin, wishes, log)

    chosen = search(budget.share(CLOSE_SHARE), start, preferences, progress)
    if is_too_far_below(chosen, chosen.bound):
        budget = budget.after(CLOSE_SHARE)
        costless = replace(preferences, change_cost=0.0)
        free = search(budget.share(0.5), chosen.plan, costless, Progress(None))
        for warning in free.notes:
            progress.warn(warning)
        if by_tier(free) > by_tier(chosen) and is_too_far_below(chosen, sum(by_tier(free))):
            cheaper = replace(preferences, change_cost=RETRY_DISCOUNT * preferences.change_cost)
            chosen = search(budget.after(0.5), free.plan, cheaper, progress)
            if is_too_far_below(chosen, sum(by_tier(free))):
                chosen = free
                progress.note(sum(by_tier(free)), free.convergence[-1].found_by)
    convergence, notes = tuple(progress.improvements), tuple(progress.warnings)
    return replace(chosen, seconds=progress.seconds, convergence=convergence, notes=notes)
