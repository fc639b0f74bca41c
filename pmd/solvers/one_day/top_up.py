"""The last pass over a plan, which adds whatever still fits."""

import math
from itertools import groupby
from typing import NamedTuple

import numpy as np

from pmd.model.arrays import Counts
from pmd.solvers.one_day.day_problem import DayPlan, DayProblem
from pmd.solvers.one_day.slack import Slack, next_shipment

LATE_OPTIONS = 10_000  # looked at in vain; about 0.05 s


def top_up(problem: DayProblem, plan: DayPlan, deadline: float = math.inf) -> DayPlan:
    """Add to a feasible plan all that still fits, by tier and then by margin.

    No lot is moved. Afterwards something blocks every short line that is worth making.

    After the deadline, on `time.monotonic`, lots are placed only greedily, since the pass may be
    all the plan that there is. It ends early if that keeps failing.
    """
    slack, units = Slack(problem, plan, deadline), plan.units.copy()
    while len(lines := _lines_with_room(slack, units)):
        _Filler(slack, units, lines).fill()
    return DayPlan(units, slack.lots)


def _is_overdue(slack: Slack) -> bool:
    return slack.allowance.spent_late > LATE_OPTIONS + len(slack.lots) / 4


def _lines_with_room(slack: Slack, units: Counts) -> Counts:
    """The short lines, in serving order, of the products whose smallest next shipment fits."""
    problem = slack.problem
    lines = np.flatnonzero((units < problem.line_quantity) & (problem.line_margin > 0))
    products = problem.line_product[lines]
    smallest = np.full(len(problem.product_stock), np.iinfo(np.int64).max)
    np.minimum.at(smallest, products, next_shipment(problem, units)[lines])
    has_room = np.zeros(len(smallest), bool)
    for product in np.flatnonzero(np.bincount(products)).tolist():
        if _is_overdue(slack):
            return lines[:0]
        has_room[product] = slack.placement(product, int(smallest[product])) is not None
    lines = lines[has_room[products]]
    keys = problem.line_product[lines], -problem.line_margin[lines], problem.line_tier[lines]
    return lines[np.lexsort(keys)]


class _Line(NamedTuple):
    number: int
    product: int
    least: int
    most: int


class _Filler:
    """One pass over short lines, adding to `units` and taking from `slack`."""

    def __init__(self, slack: Slack, units: Counts, lines: Counts) -> None:
        problem = slack.problem
        self._slack, self._units = slack, units
        columns = problem.line_product, next_shipment(problem, units), problem.line_quantity - units
        self._lines = map(_Line, lines.tolist(), *(column[lines].tolist() for column in columns))
        self._too_many: dict[int, int] = {}  # by product: units known not to fit

    def fill(self) -> None:
        for product, lines in groupby(filter(self._has_hope, self._lines), lambda x: x.product):
            if _is_overdue(self._slack):
                return
            self._fill_together(product, list(lines))

    def _has_hope(self, line: _Line) -> bool:
        return line.least < self._too_many.get(line.product, line.least + 1)

    def _fill_together(self, product: int, lines: list[_Line]) -> None:
        """Fill all these lines at once, or else half by half."""
        lines = list(filter(self._has_hope, lines))
        if self._add_greedily(product, sum(line.most for line in lines)):
            for line in lines:
                self._units[line.number] += line.most
        elif len(lines) == 1:
            self._fill_in_part(lines[0])
        else:
            self._fill_together(product, lines[: len(lines) // 2])
            self._fill_together(product, lines[len(lines) // 2 :])

    def _fill_in_part(self, line: _Line) -> None:
        """Search properly for the next shipment, and greedily for how much more can follow it."""
        least, left = line.least, line.most
        while left:
            if (searched := self._slack.placement(line.product, least)) is None:
                self._too_many[line.product] = least
                return
            count = self._most_that_fit(line.product, least, left)
            if not self._add_greedily(line.product, count):
                self._slack.add(line.product, least, searched)
            self._units[line.number] += count
            least, left = 1, left - count

    def _most_that_fit(self, product: int, fitting: int, most: int) -> int:
        while fitting < most:
            middle = (fitting + most + 1) // 2
            if self._slack.placement(product, middle, nodes=1) is None:
                most = middle - 1
            else:
                fitting = middle
        return fitting

    def _add_greedily(self, product: int, count: int) -> bool:
        placement = self._slack.placement(product, count, nodes=1)
        if placement is not None:
            self._slack.add(product, count, placement)
        return placement is not None
