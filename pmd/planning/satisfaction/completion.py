"""Asking a solver for more full order lines, at the expense of the last tier's value."""

import numpy as np

from pmd.domain.errors import InputError, Issue
from pmd.planning.models import AnyModel, AnyPlan, AnyProblem, AnySolution
from pmd.planning.models.interface import rounded
from pmd.settings import Settings

_LEAST_BONUS, _MOST_BONUS = 0.02, 5.0  # as multiples of what a typical line earns


def refuse_paper_solver(settings: Settings) -> None:
    if (name := settings.solver.name).startswith("paper"):
        message = f"the solver {name} cannot count full order lines; use auto, swarm or exact"
        raise InputError([Issue("error", "", message)])


def can_require_lines(model: AnyModel, settings: Settings, best: AnySolution) -> bool:
    """Whether the integer programme can count lines, is allowed, and masters this plant."""
    return (
        not model.is_horizon and settings.solver.name != "swarm" and best.stop_reason == "optimal"
    )


def most_full_lines(problem: AnyProblem) -> int:
    """An upper limit: a line that loses money is never made."""
    return int((problem.line_margin > 0).sum())


def bonus_range(problem: AnyProblem) -> tuple[float, float]:
    """The smallest and largest completion bonus worth trying."""
    values = (problem.line_margin * problem.line_quantity)[problem.line_margin > 0]
    if not len(values):
        return 1.0, 1.0
    # Apart, so that a few very large lines widen the range without moving its low end.
    return _LEAST_BONUS * float(np.median(values)), _MOST_BONUS * float(values.mean())


def keeps_protected_tiers(model: AnyModel, best: AnyPlan, plan: AnyPlan) -> bool:
    tiers = model.protected_tiers
    return model.by_tier(plan)[:tiers] >= model.by_tier(best)[:tiers]


def least_value(best: float, give_up_percent: float) -> float:
    """Costs can make the best value negative."""
    return rounded(best * (100 - np.sign(best) * give_up_percent) / 100)
