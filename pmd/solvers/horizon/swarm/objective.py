"""What one search maximises, in the terms of the compiled moves."""

from dataclasses import dataclass, replace

import numpy as np

from pmd.model import Problem
from pmd.model.arrays import Counts, Floats
from pmd.solvers.horizon.scoring import Scoring

TIER_WEIGHT, WIDEST_WEIGHTS = 100.0, 1e8


@dataclass(frozen=True, eq=False)
class Objective:
    weight: Floats
    """By line, on all its money. A line of weight 0 ships nothing."""
    counts_costs: bool
    completion_bonus: float
    promised: Counts | None = None
    """Shipments by line and day."""
    promise_cost: Floats | float = 0.0
    """By line, for falling behind them."""
    anchor_lots: Counts | None = None
    """By option and day."""
    change_cost: float = 0.0
    later_change_cost: float = 0.0

    def holding(self, is_held: np.ndarray, shipments: Counts) -> "Objective":
        """These lines may ship no later and no less."""
        promised = 0 if self.promised is None else self.promised
        return replace(
            self,
            promised=np.where(is_held[:, None], shipments, promised),
            promise_cost=np.where(is_held, np.inf, self.promise_cost),
        )


def tier_objective(
    problem: Problem, completion_bonus: float, tier: int, shipments: Counts
) -> Objective:
    """Earlier tiers keep their `shipments`, and later ones are left out."""
    weight = (problem.line_tier <= tier).astype(np.float64)
    objective = Objective(weight, tier == problem.tier_count - 1, completion_bonus)
    return objective.holding(problem.line_tier < tier, shipments) if tier else objective


def weighted_objective(scoring: Scoring) -> Objective:
    """All tiers at once, each far outweighing the next, with the anchor's promises."""
    preferences, weight = scoring.preferences, _tier_weights(scoring)[scoring.problem.line_tier]
    objective = Objective(weight, True, preferences.completion_bonus)
    if (anchor := preferences.anchor) is None:
        return objective
    return replace(
        objective,
        promised=anchor.shipments,
        promise_cost=scoring.promise_cost * weight,
        anchor_lots=anchor.lots,
        change_cost=scoring.change_cost,
        later_change_cost=scoring.later_change_cost,
    )


def _tier_weights(scoring: Scoring) -> Floats:
    """A tier of few units weighs more, so that a small rush order outweighs others' promises."""
    problem = scoring.problem
    books = np.bincount(problem.line_tier, scoring.book, problem.tier_count)
    later = np.cumsum(books[::-1])[-2::-1]
    steps = np.log(TIER_WEIGHT * np.sqrt((later / np.maximum(books[:-1], 1e-9)).clip(1, 1e6)))
    steps *= min(1.0, np.log(WIDEST_WEIGHTS) / max(steps.sum(), 1e-9))
    weights: Floats = np.exp(np.append(np.cumsum(steps[::-1])[::-1], 0.0))
    return weights
