"""What one solve maximises, and what it must not give up."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pmd.model import Plan, Problem
from pmd.model.arrays import Counts
from pmd.model.feasibility import is_feasible
from pmd.model.shipments import completion_day
from pmd.model.value import value_by_tier
from pmd.solvers.horizon.bound.limits import served_lines


@dataclass(frozen=True, eq=False)
class Goal:
    """A tier's *score* is its value, plus the bonus for each of its lines complete on time."""

    tier: int = 0
    floors: tuple[float, ...] = ()
    """The least score of each earlier tier."""
    promised: Counts | None = None
    """Shipments by line and day. No line, of any tier, may by any day have shipped less."""
    completion_bonus: float = 0.0

    def lines(self, problem: Problem) -> NDArray[np.bool_]:
        """The lines that may ship."""
        is_served = served_lines(problem, self.tier)
        if self.promised is not None:
            is_served |= served_lines(problem, problem.tier_count) & self.promised.any(axis=1)
        return is_served

    def has_own_terms(self, problem: Problem) -> NDArray[np.bool_]:
        """By line: it has a minimum, a promise or a bonus."""
        has_terms: NDArray[np.bool_] = (problem.line_minimum > 1) | (self.completion_bonus > 0)
        return has_terms if self.promised is None else has_terms | self.promised.any(axis=1)

    def counts_costs(self, problem: Problem) -> bool:
        return self.tier == problem.tier_count - 1

    def score(self, problem: Problem, schedule: Plan) -> float:
        """Minus infinity for a schedule that breaks a rule, a floor or a promise."""
        scores = np.array(value_by_tier(problem, schedule))
        is_on_time = completion_day(problem, schedule.shipments) <= last_day_on_time(problem)
        is_on_time &= problem.line_quantity > 0
        scores += self.completion_bonus * np.bincount(problem.line_tier, is_on_time, len(scores))
        if (
            self.promised is not None
            and (np.cumsum(schedule.shipments - self.promised, 1) < 0).any()
        ):
            return -np.inf
        least = [floor - tolerance(floor) for floor in self.floors]
        is_allowed = (scores[: self.tier] >= least).all() and is_feasible(problem, schedule)
        return float(scores[self.tier]) if is_allowed else -np.inf


def last_day_on_time(problem: Problem) -> Counts:
    return np.where(problem.line_is_due, problem.line_first_day, problem.days - 1)


def tolerance(score: float) -> float:
    """Scores that differ by less count as equal."""
    return 1e-5 + 1e-11 * abs(score)
