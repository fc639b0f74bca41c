"""Asking a solver for more full order lines, at the expense of the last tier's value."""

import math
from dataclasses import replace

import numpy as np

from pmd.domain.errors import InputError, Issue
from pmd.model import Plan, Preferences, Problem, Solution
from pmd.planning.merit import earned_by_tier, protected_tiers, rounded
from pmd.settings import Settings
from pmd.solvers import can_solve

_LEAST_BONUS, _MOST_BONUS = 0.02, 5.0  # as multiples of what a typical line earns


def refuse_paper_solver(settings: Settings) -> None:
    if (name := settings.solver.name).startswith("paper"):
        message = f"the solver {name} cannot count full order lines; use auto, swarm or exact"
        raise InputError([Issue("error", "", message)])


def can_require_lines(problem: Problem, settings: Settings, best: Solution) -> bool:
    """Whether the integer programme can count lines, is allowed, and masters this plant."""
    name, wish = settings.solver.name, Preferences(least_full_lines=1)
    return name != "swarm" and best.stop_reason == "optimal" and can_solve(problem, name, wish)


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


def paying_bonus(
    problem: Problem, bonus: float, best: Plan, start: Plan | None, preferences: Preferences
) -> tuple[Problem, Plan | None, Preferences]:
    """A solve that pays for each full line, and leaves the protected tiers as in `best`.

    A bonus is paid in every tier, and would otherwise trade theirs away. Its plans carry over to
    this problem; its bounds do not.
    """
    is_protected = problem.line_tier < protected_tiers(problem)
    if problem.value_is_throughput:  # With no days to choose, capping those lines holds them.
        is_served = is_protected & (best.units > 0)
        problem = replace(
            problem,
            line_quantity=np.where(is_served, best.units, problem.line_quantity),
            line_margin=np.where(is_protected & ~is_served, 0.0, problem.line_margin),
            line_tier=(~is_protected & is_protected.any()).astype(np.int64),
        )
    elif is_protected.any():
        promises = replace(best, shipments=best.shipments * is_protected[:, None])
        start, preferences = best, Preferences(promises, math.inf)
    return problem, start, replace(preferences, completion_bonus=bonus)


def keeps_protected_tiers(problem: Problem, best: Plan, plan: Plan) -> bool:
    tiers = protected_tiers(problem)
    return earned_by_tier(problem, plan)[:tiers] >= earned_by_tier(problem, best)[:tiers]


def least_value(best: float, give_up_percent: float) -> float:
    """Costs can make the best value negative."""
    return rounded(best * (100 - np.sign(best) * give_up_percent) / 100)
