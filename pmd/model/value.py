"""What a schedule is worth: margin shipped, less lateness, holding cost and setup cost."""

import numpy as np

from pmd.model.arrays import Counts, Floats, totals
from pmd.model.clock import DAY
from pmd.model.plan import Plan
from pmd.model.problem import Problem
from pmd.model.stock import stock_flows


def unit_earnings(problem: Problem) -> Floats:
    """By line and day: a unit's margin less its lateness. It means nothing before the first day."""
    return problem.line_margin[:, None] - _unit_lateness(problem)


def lateness(problem: Problem, schedule: Plan) -> float:
    return float(lateness_by_line(problem, schedule).sum())


def earned_by_line(problem: Problem, schedule: Plan) -> Floats:
    return problem.line_margin * schedule.units - lateness_by_line(problem, schedule)


def lateness_by_line(problem: Problem, schedule: Plan) -> Floats:
    if schedule.timetable is None:
        return np.asarray((_unit_lateness(problem) * schedule.shipments).sum(axis=1), np.float64)
    line, units, _, leaves = schedule.timetable.shipments
    return totals(line, lateness_at(problem, line, leaves) * units, len(problem.line_item))


def lateness_at(problem: Problem, lines: Counts, leaves: Counts) -> Floats:
    """Of a unit of each line that leaves at that moment."""
    late = (leaves - problem.on_the_clock.line_due[lines]).clip(0)
    return np.asarray(problem.line_late_cost[lines] * late / DAY, np.float64)


def costs(problem: Problem, schedule: Plan) -> float:
    """Of holding stock and of setups."""
    if schedule.timetable is None:
        total = float(problem.option_setup_cost @ np.count_nonzero(schedule.lots, axis=1))
    else:
        total = float(schedule.timetable.operations.setup_cost.sum())
    if problem.item_holding_cost.any():
        held = stock_flows(problem, schedule).stock.sum(axis=1)
        total += float(problem.item_holding_cost @ problem.as_floats(held))
    return total


def value_by_tier(problem: Problem, schedule: Plan) -> tuple[float, ...]:
    """The greater tuple is the better plan. Costs count with the last tier."""
    earned = earned_by_line(problem, schedule)
    by_tier = np.bincount(problem.line_tier, earned, problem.tier_count).astype(np.float64)
    by_tier[-1] -= costs(problem, schedule)
    return tuple(map(float, by_tier))


def value_of(problem: Problem, schedule: Plan) -> float:
    return sum(value_by_tier(problem, schedule))


def _unit_lateness(problem: Problem) -> Floats:
    days_late = np.maximum(np.arange(problem.days) - problem.line_first_day[:, None], 0)
    return np.asarray(problem.line_late_cost[:, None] * days_late, np.float64)
