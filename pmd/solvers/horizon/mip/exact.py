"""Branch and bound on the whole programme of one tier."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from pmd.model import Plan, Problem
from pmd.model.arrays import Floats
from pmd.solvers.horizon.bound.relaxation import budget_size
from pmd.solvers.horizon.mip.goal import Goal, tolerance
from pmd.solvers.horizon.mip.grids import write
from pmd.solvers.horizon.mip.programme import Programme, programme_size
from pmd.solvers.horizon.mip.rows import Cut, Rows, with_rows
from pmd.solvers.mip.highs import Limits, Report, branch_and_bound
from pmd.solvers.mip.highs_process import branch_and_bound_apart
from pmd.solvers.mip.matrix import Matrix
from pmd.solvers.runtime.budget import Budget

APART_ENTRIES = 2000  # On a larger matrix HiGHS may not look at the clock for seconds.
ENTRIES_BUILT_PER_SECOND = 1e6
NODE_ENTRIES_PER_SECOND = 5e5
TIE_ENTRIES, TIE_NODES = 1000, 50


@dataclass(eq=False)
class Outcome:
    schedule: Plan | None = None
    """The best that meets the goal's floors and promises, which may be the start."""
    score: float = -math.inf
    bound: float = math.inf
    """The most that any schedule scores. Minus infinity if no schedule meets the goal."""
    warning: str | None = None

    @property
    def is_proven(self) -> bool:
        return self.schedule is not None and self.bound <= self.score + 10 * tolerance(self.score)


def solve_exactly(
    problem: Problem,
    goal: Goal,
    budget: Budget,
    is_stopping: Callable[[], bool] = lambda: False,
    *,
    start: Plan | None = None,
    offer: Callable[[Plan], None] = lambda schedule: None,
    on_bound: Callable[[float], None] = lambda bound: None,
) -> Outcome:
    """`offer` gets each better schedule, checked exactly and without spare lots."""
    outcome = Outcome()
    if start is not None and (score := goal.score(problem, start)) > -math.inf:
        outcome.schedule, outcome.score = start, score
    if (
        programme_size(problem, goal) > budget.seconds_left * ENTRIES_BUILT_PER_SECOND
        or is_stopping()
    ):
        return outcome
    programme = Programme(problem, goal)
    matrix = programme.builder.build()

    def hear(report: Report) -> None:
        if report.values is not None:
            schedule = programme.schedule_of(report.values)
            score = goal.score(problem, schedule)
            if score > outcome.score:
                outcome.schedule, outcome.score = schedule, score
                offer(schedule)
        # A bound below a checked schedule is HiGHS's rounding, and proves nothing.
        is_sound = report.bound >= outcome.score - 1e-6 * (1 + abs(outcome.score))
        if is_sound and report.bound < outcome.bound:
            outcome.bound = max(report.bound, outcome.score)
            on_bound(outcome.bound)

    values = None if outcome.schedule is None else programme.values_of(outcome.schedule, matrix)
    limits = limits_of(budget, problem, matrix)
    outcome.warning = run_highs(matrix, values, limits, hear, budget, is_stopping)
    outcome.bound = max(outcome.bound, outcome.score)
    is_cheap = len(matrix.column) <= TIE_ENTRIES
    if outcome.is_proven and is_cheap and goal.counts_costs(problem):
        _work_sooner(programme, matrix, outcome, budget, is_stopping)
    return outcome


def limits_of(budget: Budget, problem: Problem, matrix: Matrix) -> Limits:
    if budget.is_timed:
        return Limits(budget.seconds_left, None, tolerance(0))
    seconds = budget.core_seconds(budget_size(problem))
    nodes = min(seconds * NODE_ENTRIES_PER_SECOND / len(matrix.column), 2**30)
    return Limits(math.inf, int(nodes) + 1, tolerance(0))


def run_highs(
    matrix: Matrix,
    start: Floats | None,
    limits: Limits,
    report: Callable[[Report], None],
    budget: Budget,
    is_stopping: Callable[[], bool],
) -> str | None:
    """Returns a warning for the user if HiGHS's own process died."""

    def is_over() -> bool:
        return budget.is_spent or is_stopping()

    if len(matrix.column) > APART_ENTRIES:
        return branch_and_bound_apart(matrix, start, limits, report, is_over)
    branch_and_bound(matrix, start, limits, report, is_over)
    return None


def _work_sooner(
    programme: Programme,
    matrix: Matrix,
    outcome: Outcome,
    budget: Budget,
    is_stopping: Callable[[], bool],
) -> None:
    """Among the schedules of that score, look briefly for the one that works and ships soonest."""
    assert outcome.schedule is not None
    problem, day = programme.problem, np.arange(programme.problem.days)
    minutes = problem.as_floats(problem.option_minutes)
    minutes = minutes / max(minutes.max(initial=0), 1e-9)
    delay = np.zeros(len(matrix.gain))
    write(delay, programme.production.run, minutes[:, None] * day)
    write(delay, programme.production.build, 0.01 * day)
    write(delay, programme.shipping.ship, 0.01 * day)
    start = programme.values_of(outcome.schedule, matrix)
    if delay @ start == 0:
        return

    least = outcome.score - tolerance(outcome.score) / 2
    scoring = np.flatnonzero(matrix.gain)
    as_good = Rows.of([Cut(scoring, -matrix.gain[scoring], -least)])
    tied = replace(with_rows(matrix, as_good), gain=-delay)

    def hear(report: Report) -> None:
        if report.values is not None:
            schedule = programme.schedule_of(report.values)
            if programme.goal.score(problem, schedule) >= least:
                outcome.schedule = schedule

    limits = Limits(budget.seconds_left, TIE_NODES, 1e-3)
    run_highs(tied, start, limits, hear, budget, is_stopping)
