"""Asking a solver for more full order lines, at the expense of the last tier's throughput."""

from dataclasses import replace

import numpy as np

from pmd.domain.errors import InputError, Issue
from pmd.model import Plan, Problem, Solution
from pmd.planning.satisfaction.scores import by_tier, rounded
from pmd.settings import Settings

_LEAST_BONUS, _MOST_BONUS = 0.02, 5.0  # as multiples of what a typical line earns


def refuse_paper_solver(settings: Settings) -> None:
    if (name := settings.solver.name).startswith("paper"):
        message = f"the solver {name} cannot count full order lines; use auto, swarm or exact"
        raise InputError([Issue("error", "", message)])


def can_require_lines(settings: Settings, best: Solution) -> bool:
    """Whether the integer programme is allowed, and has shown that it masters this plant."""
    return settings.solver.name != "swarm" and best.stop_reason == "optimal"


def most_full_lines(problem: Problem) -> int:
    """An upper limit: a line that loses money is never made."""
    return int((problem.line_margin > 0).sum())


def bonus_range(problem: Problem) -> tuple[float, float]:
    """The smallest and largest completion bonus worth trying."""
    values = (problem.line_margin * problem.line_quantity)[problem.line_margin > 0]
    if not len(values):
        return 1.0, 1.0
    # Apart, so that a few very large lines widen the range without moving its low end.
    return _LEAST_BONUS * float(np.median(values)), _MOST_BONUS * float(values.mean())


def holding_earlier_tiers(problem: Problem, plan: Plan) -> Problem:
    """The problem in which every tier but the last can get just what `plan` gives it.

    A completion bonus is paid in every tier, and would otherwise trade theirs away. Plans carry
    over to `problem`; bounds do not.
    """
    is_earlier = problem.line_tier < problem.tier_count - 1
    is_served = is_earlier & (plan.units > 0)
    return replace(
        problem,
        line_quantity=np.where(is_served, plan.units, problem.line_quantity),
        line_margin=np.where(is_earlier & ~is_served, 0.0, problem.line_margin),
        line_tier=(~is_earlier & is_earlier.any()).astype(np.int64),
    )


def keeps_earlier_tiers(problem: Problem, best: Plan, plan: Plan) -> bool:
    return by_tier(problem, plan)[:-1] >= by_tier(problem, best)[:-1]


def least_throughput(best: float, give_up_percent: float) -> float:
    return rounded(best * (100 - give_up_percent) / 100)
