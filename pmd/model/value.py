"""What a schedule is worth: margin shipped, less lateness, holding cost and setup cost."""

import numpy as np

from pmd.model.arrays import Floats
from pmd.model.plan import Plan
from pmd.model.problem import Problem
from pmd.model.stock import stock_flows


def unit_earnings(problem: Problem) -> Floats:
    """By line and day: a unit's margin less its lateness. It means nothing before the first day."""
    return problem.line_margin[:, None] - _unit_lateness(problem)


def lateness(problem: Problem, schedule: Plan) -> float:
    return float((_unit_lateness(problem) * schedule.shipments).sum())


def costs(problem: Problem, schedule: Plan) -> float:
    """Of holding stock and of setups."""
    total = float(problem.option_setup_cost @ np.count_nonzero(schedule.lots, axis=1))
    if problem.item_holding_cost.any():
        held = stock_flows(problem, schedule).stock.sum(axis=1)
        total += float(problem.item_holding_cost @ problem.as_floats(held))
    return total


def value_by_tier(problem: Problem, schedule: Plan) -> tuple[float, ...]:
    """The greater tuple is the better plan. Costs count with the last tier."""
    earned = (unit_earnings(problem) * schedule.shipments).sum(axis=1)
    by_tier = np.bincount(problem.line_tier, earned, problem.tier_count).astype(np.float64)
    by_tier[-1] -= costs(problem, schedule)
    return tuple(map(float, by_tier))


def value_of(problem: Problem, schedule: Plan) -> float:
    return sum(value_by_tier(problem, schedule))


def _unit_lateness(problem: Problem) -> Floats:
    days_late = np.maximum(np.arange(problem.days) - problem.line_first_day[:, None], 0)
    return np.asarray(problem.line_late_cost[:, None] * days_late, np.float64)
