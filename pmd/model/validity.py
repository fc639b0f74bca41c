"""Which rows of its bill and routing a lot follows: those that are valid on the day it starts."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pmd.model.arrays import Counts, owners
from pmd.model.problem import Problem


def bill_spans(problem: Problem) -> Counts:
    """By row: the first day, and the day after the last."""
    return _spans(problem, problem.validity and problem.validity.bom, len(problem.bom_component))


def option_spans(problem: Problem) -> Counts:
    count = len(problem.option_machine)
    return _spans(problem, problem.validity and problem.validity.option, count)


def step_spans(problem: Problem) -> Counts:
    """From the first day of any of its options to the last."""
    return hull(option_spans(problem), problem.option_start)


def hull(spans: Counts, starts: Counts) -> Counts:
    """Of each group, none of which is empty."""
    if not len(spans):
        return spans
    first, end = spans.T
    return np.column_stack(
        (np.minimum.reduceat(first, starts[:-1]), np.maximum.reduceat(end, starts[:-1]))
    )


def by_day(problem: Problem, spans: Counts) -> NDArray[np.bool_]:
    day = np.arange(problem.days)
    return np.asarray((spans[:, :1] <= day) & (day < spans[:, 1:]))


def is_drawn(problem: Problem, row: Counts, day: Counts) -> NDArray[np.bool_] | slice:
    """Selects, of these rows of the bills, those that a lot of that day draws."""
    if not problem.validity:
        return slice(None)
    first, end = problem.validity.bom[row].T
    day = day.clip(0, problem.days - 1)
    return np.asarray((first <= day) & (day < end))


def closed_days(problem: Problem) -> NDArray[np.bool_]:
    """By item and day: it has a bill or a routing, and no row of it is valid."""
    closed = np.zeros((problem.item_count, problem.days), bool)
    if not (validity := problem.validity):
        return closed
    routing = problem.option_item, validity.option
    if clock := problem.clock:
        is_row = validity.clock_option[:, 0] >= 0
        routing = clock.step_item[clock.option_step[is_row]], validity.clock_option[is_row]
    for item, spans in (problem.bom_parent, validity.bom), routing:
        has_row = np.zeros_like(closed)
        np.logical_or.at(has_row, item, by_day(problem, spans))
        closed[item] |= ~has_row[item]
    return closed


def with_last_bills(problem: Problem) -> Problem:
    """Every day has the bills of the horizon's last, for sums that know no days."""
    if not (validity := problem.validity):
        return problem
    is_kept = by_day(problem, validity.bom)[:, -1:]
    return replace(problem, validity=validity._replace(bom=is_kept * np.array([0, problem.days])))


def undated(problem: Problem) -> Problem:
    """A problem without dates in which every plan earns at least as much, for bounds.

    It lacks the components that only some days draw, and the steps that only some days pass take
    no time.
    """
    if not (validity := problem.validity):
        return problem
    kept = by_day(problem, validity.bom).all(axis=1)
    is_passed = by_day(problem, step_spans(problem)[problem.option_step]).all(axis=1)
    counts = np.bincount(owners(problem.bom_start)[kept], minlength=problem.item_count)
    return replace(
        problem,
        validity=None,
        substitutes=None,
        bom_start=np.append(0, counts.cumsum()),
        bom_component=problem.bom_component[kept],
        bom_quantity=problem.bom_quantity[kept],
        # What is not drawn would stay in stock.
        item_holding_cost=problem.item_holding_cost * kept.all(),
        option_minutes=problem.option_minutes * is_passed,
        option_setup_minutes=problem.option_setup_minutes * is_passed,
        option_setup_cost=problem.option_setup_cost * is_passed,
    )


def _spans(problem: Problem, given: Counts | None, count: int) -> Counts:
    return np.tile([0, problem.days], (count, 1)) if given is None else given.clip(0, problem.days)
