"""The integer programme of one stage, on HiGHS."""

import math
from collections.abc import Callable

from pmd.solvers.mip.highs import Limits, Report, branch_and_bound
from pmd.solvers.mip.highs_process import branch_and_bound_apart
from pmd.solvers.one_day.incumbent import Incumbent
from pmd.solvers.one_day.mip.programme import Programme
from pmd.solvers.one_day.presolve.feasibility import trimmed_if_feasible
from pmd.solvers.one_day.presolve.presolved import Candidate, Presolved, Stage
from pmd.solvers.runtime.budget import Budget

LARGEST_IN_PROCESS = 1500  # in `Presolved.size`
NODES_PER_ITERATION = 200


def search_exactly(incumbent: Incumbent, budget: Budget, is_stopping: Callable[[], bool]) -> bool:
    """Improve and prove the score; then, for a replan, bound the throughput that it gave up.

    False if HiGHS died on the way.
    """
    presolved, failure = incumbent.presolved, None
    if not incumbent.is_settled:
        failure = _search(incumbent, budget, is_stopping, preferences=presolved.has_preferences)
    if not failure and presolved.stays_close and incumbent.gap and not is_stopping():
        failure = _search(incumbent, budget, is_stopping, preferences=False)
    if failure:
        incumbent.progress.warn(failure)
    return not failure


def fit_released_lots(
    presolved: Presolved, seconds: float, is_stopping: Callable[[], bool]
) -> Candidate | None:
    """A candidate that serves nothing and finishes every released lot, if there is one."""
    programme = Programme(presolved, Stage(-1, presolved.tier_ceilings[:0]), preferences=False)
    found: list[Candidate | None] = []

    def report(news: Report) -> None:
        if news.values is not None:
            found.append(trimmed_if_feasible(presolved, programme.candidate_of(news.values)))

    branch_and_bound(programme.matrix, None, Limits(seconds, None, 0.0), report, is_stopping)
    return next(filter(None, found), None)


def _search(
    incumbent: Incumbent, budget: Budget, is_stopping: Callable[[], bool], *, preferences: bool
) -> str | None:
    presolved = incumbent.presolved
    programme = Programme(presolved, incumbent.stage, preferences=preferences)
    lines_wanted = presolved.least_full_lines(incumbent.stage) * preferences

    def report(news: Report) -> None:
        bound = news.bound - programme.offset
        if news.values is not None:
            candidate = programme.candidate_of(news.values)
            if feasible := trimmed_if_feasible(presolved, candidate):
                incumbent.offer(feasible, "highs")
            if news.is_proof and feasible:
                # HiGHS's own figure is off by its tolerance on whole numbers.
                exact = (
                    presolved.score(feasible, incumbent.stage)
                    if preferences
                    else presolved.throughput(feasible)
                )
                bound = exact if math.isclose(exact, bound, rel_tol=1e-6, abs_tol=1e-4) else bound
        if bound == -math.inf:
            if lines_wanted:
                incumbent.give_up_on_full_lines()
        elif preferences:
            incumbent.limit_score(bound)
        else:
            incumbent.limit_throughput(bound)

    def is_done() -> bool:
        is_proven = incumbent.is_settled and (preferences or not presolved.has_preferences)
        return is_proven or budget.is_spent or is_stopping()

    has_start = presolved.full_lines(incumbent.candidate) >= lines_wanted
    start = programme.values_of(incumbent.candidate) if has_start else None
    limits = _limits(presolved, budget, 0.0 if preferences else 0.9 * presolved.margin_step)
    if presolved.size > LARGEST_IN_PROCESS:
        return branch_and_bound_apart(programme.matrix, start, limits, report, is_done)
    branch_and_bound(programme.matrix, start, limits, report, is_done)
    return None


def _limits(presolved: Presolved, budget: Budget, gap: float) -> Limits:
    if budget.iterations is None:
        return Limits(budget.seconds_left, None, gap)
    nodes = NODES_PER_ITERATION * budget.iterations * min(1.0, 300 / (presolved.size + 1)) ** 2
    return Limits(math.inf, min(math.ceil(nodes), 2**30), gap)
