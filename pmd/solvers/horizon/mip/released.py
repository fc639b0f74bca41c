"""A schedule that does the released work and nothing else, or what there is no room for."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pmd.model import Plan, Problem, ReleasedWorkDoesNotFit
from pmd.model.feasibility import faults
from pmd.solvers.horizon.mip.goal import Goal
from pmd.solvers.horizon.mip.programme import Programme
from pmd.solvers.mip.highs import Limits, Report, branch_and_bound
from pmd.solvers.runtime.budget import Budget

MOST_NODES = 5000


def fit_released_work(
    problem: Problem, budget: Budget, is_stopping: Callable[[], bool] = lambda: False
) -> Plan:
    """Raises `ReleasedWorkDoesNotFit` with what the nearest miss lacks.

    There is no plan without this, so it overruns the budget rather than refuse work that fits.
    """
    if not problem.item_released.any():
        return Plan.empty(problem)
    first_day = _first_day_alone(problem)
    programme = Programme(first_day, Goal(), may_overload=True)
    builder, made = programme.builder, programme.production
    capacity = first_day.as_floats(first_day.capacity)
    overtime = builder.columns(
        np.full(capacity.shape, np.inf), gain=-1 / capacity.clip(1), whole=False
    )
    builder.add(made.load, overtime, -1)
    # An item that can be built in time is never to blame, but what it is made of or on may be.
    needed = problem.as_floats(made.needs.pieces)[:, None] * (problem.item_lead_days > 0)[:, None]
    lacking = builder.columns(needed, gain=-1 / needed.clip(1), whole=False)
    builder.add(made.balance, lacking, -1)
    matrix = builder.build()
    found: list[Plan] = []
    cannot_fit = False

    def hear(report: Report) -> None:
        nonlocal cannot_fit
        cannot_fit |= report.bound < -1e-9
        if report.values is not None:
            found.append(programme.schedule_of(report.values))

    def is_over() -> bool:
        return is_stopping() or (bool(found) and cannot_fit and budget.is_spent)

    branch_and_bound(matrix, None, Limits(np.inf, MOST_NODES, 0.0), hear, is_over)
    broken = faults(first_day, found[-1]) if found else []
    if broken or not found:
        machines = tuple(fault.number for fault in broken if fault.rule == "capacity")
        items = tuple(fault.number for fault in broken if fault.rule == "stock")
        raise ReleasedWorkDoesNotFit(machines, items)
    schedule = Plan.empty(problem)
    schedule.builds[:, :1], schedule.lots[:, :1] = found[-1].builds, found[-1].lots
    return schedule


def _first_day_alone(problem: Problem) -> Problem:
    """The first day of the problem, with no orders and no costs."""
    is_in_time = problem.receipt_day == 0
    return replace(
        problem,
        days=1,
        line_quantity=np.zeros_like(problem.line_quantity),
        line_first_day=np.zeros_like(problem.line_first_day),
        item_holding_cost=np.zeros_like(problem.item_holding_cost),
        option_setup_cost=np.zeros_like(problem.option_setup_cost),
        receipt_item=problem.receipt_item[is_in_time],
        receipt_day=problem.receipt_day[is_in_time],
        receipt_quantity=problem.receipt_quantity[is_in_time],
        capacity=problem.capacity[:, :1],
    )
