"""Whether a schedule keeps every rule. Exact. Spare lots are left to `netting`."""

from collections.abc import Iterator
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pmd.model.capacity import lots_by_step, machine_load
from pmd.model.plan import Plan
from pmd.model.problem import Problem
from pmd.model.shipments import breaks_terms
from pmd.model.stock import stock_flows
from pmd.model.validity import by_day, closed_days, option_spans, step_spans

Rule: TypeAlias = Literal["shipment", "builds", "lots", "routing", "capacity", "stock"]


class Fault(NamedTuple):
    rule: Rule
    number: int
    """Of the line, item, option, step, machine or item, in the order of the rules."""
    day: int
    """The first on which it is broken; 0 for a shipment."""


def faults(problem: Problem, schedule: Plan) -> list[Fault]:
    return [
        Fault(rule, number, int(broken[number].argmax()))
        for rule, broken in _broken_by_rule(problem, schedule)
        for number in np.flatnonzero(broken.any(axis=1)).tolist()
    ]


def is_feasible(problem: Problem, schedule: Plan) -> bool:
    return not any(broken.any() for _, broken in _broken_by_rule(problem, schedule))


def _broken_by_rule(problem: Problem, schedule: Plan) -> Iterator[tuple[Rule, NDArray[np.bool_]]]:
    """The cheapest checks come first."""
    yield "shipment", breaks_terms(problem, schedule.shipments)[:, None]

    builds = np.where(problem.item_is_made[:, None], schedule.builds < 0, schedule.builds != 0)
    builds[:, 0] |= schedule.builds[:, 0] < problem.item_released
    if problem.validity:
        released = problem.item_released[:, None] * (np.arange(problem.days) == 0)
        builds |= closed_days(problem) & (schedule.builds > released)
    yield "builds", builds

    lots = schedule.lots < 0
    lots[:, 0] |= schedule.lots[:, 0] < problem.option_released
    skipped = lots_by_step(problem, schedule) != schedule.builds[problem.step_item]
    if problem.validity:
        lots |= (schedule.lots > 0) & ~by_day(problem, option_spans(problem))
        skipped &= by_day(problem, step_spans(problem))
    yield "lots", lots
    yield "routing", skipped
    yield "capacity", machine_load(problem, schedule) > problem.capacity
    yield "stock", stock_flows(problem, schedule).stock < 0
