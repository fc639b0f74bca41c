"""How plans of one problem are compared, by code that makes several solves."""

import numpy as np
from numpy.typing import NDArray

from pmd.model import Plan, Problem
from pmd.model.arrays import totals
from pmd.model.value import value_by_tier, value_of

_DIGITS = 13  # Sums of money that differ beyond this many digits are equal.


def rounded(money: float) -> float:
    return float(f"{money:.{_DIGITS}g}")


def earned(problem: Problem, plan: Plan) -> float:
    return rounded(value_of(problem, plan))


def earned_by_tier(problem: Problem, plan: Plan) -> tuple[float, ...]:
    """The greater tuple is the better plan."""
    return tuple(map(rounded, value_by_tier(problem, plan)))


def is_full(problem: Problem, plan: Plan) -> NDArray[np.bool_]:
    """By line: whether it ships completely and on time."""
    if plan.timetable is not None:
        line, units, _, leaves = plan.timetable.shipments
        in_time = units * (
            (leaves <= problem.on_the_clock.line_due[line]) | ~problem.line_is_due[line]
        )
        return np.equal(totals(line, in_time, len(problem.line_item)), problem.line_quantity)
    on_first_day = plan.shipments[np.arange(len(problem.line_item)), problem.line_first_day]
    return np.equal(np.where(problem.line_is_due, on_first_day, plan.units), problem.line_quantity)


def full_lines(problem: Problem, plan: Plan) -> int:
    return int(is_full(problem, plan).sum())


def protected_tiers(problem: Problem) -> int:
    """How many tiers, from the first on, give up nothing for more full lines.

    Over several days the last tier is often just the lines that are not due, which cannot be late.
    """
    due = problem.line_tier[problem.line_is_due]
    if problem.value_is_throughput or not len(due):
        return problem.tier_count - 1
    return int(due.max())
