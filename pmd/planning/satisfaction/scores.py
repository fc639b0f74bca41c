"""The measures by which plans are compared."""

import numpy as np

from pmd.model import Plan, Problem

_DIGITS = 13  # Sums of margins that differ beyond this many digits are equal.


def throughput(problem: Problem, plan: Plan) -> float:
    return rounded(float((problem.line_margin * plan.units).sum()))


def by_tier(problem: Problem, plan: Plan) -> tuple[float, ...]:
    """What each tier earns. The greater tuple is the better plan."""
    earned = problem.line_margin * plan.units
    return tuple(map(rounded, np.bincount(problem.line_tier, earned, problem.tier_count)))


def full_lines(problem: Problem, plan: Plan) -> int:
    return int((plan.units == problem.line_quantity).sum())


def rounded(money: float) -> float:
    return float(f"{money:.{_DIGITS}g}")
