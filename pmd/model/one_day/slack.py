"""What still fits into a plan without moving any of its lots."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pmd.model.arrays import Counts
from pmd.model.one_day.placing import (
    SEARCH_NODES,
    Allowance,
    Option,
    Placement,
    Work,
    lots_that_fit,
    place,
)
from pmd.model.one_day.problem import Problem
from pmd.model.one_day.usage import usage_of
from pmd.model.solution import Plan

# In options looked at. Only routings of dozens of steps on shared machines use this up.
LEAST_SEARCH = 200_000
SEARCH_PER_OPTION = 2


class Shortfall(NamedTuple):
    """A part of which the spare pieces are too few."""

    part: int
    pieces: int
    """All that is needed, spare pieces included."""
    steps: list[Work]
    """The lots that would make up the rest. Empty if the part cannot be made."""


class Slack:
    """What a feasible plan leaves over, in the problem's exact amounts."""

    def __init__(self, problem: Problem, plan: Plan, deadline: float = math.inf) -> None:
        usage = usage_of(problem, plan)
        self.problem = problem
        self.allowance = Allowance(LEAST_SEARCH + SEARCH_PER_OPTION * len(plan.lots), deadline)
        self.lots = plan.lots.copy()
        self.free: list[int] = (problem.resource_capacity - usage.resource_load).tolist()
        self.spare: list[int] = (problem.part_stock + usage.part_made - usage.part_used).tolist()
        self.finished: list[int] = np.maximum(
            problem.product_stock - usage.product_sold, 0
        ).tolist()
        self._routes: dict[int, list[tuple[Option, ...]]] = {}

    def runs_out(self, product: int, units: int) -> bool:
        """A product with no bill of materials has only its stock."""
        starts = self.problem.bom_start
        return bool(starts[product] == starts[product + 1]) and units > self.finished[product]

    def shortfalls(self, product: int, units: int) -> Iterator[Shortfall]:
        for part, pieces in self._pieces(product, units):
            if pieces > self.spare[part]:
                lots = self._lots_for(part, pieces)
                yield Shortfall(part, pieces, [Work(lots, step) for step in self._route(part)])

    def placement(self, product: int, units: int, nodes: int = SEARCH_NODES) -> Placement | None:
        """The lots that so many more units would add, or None if they do not fit."""
        if self.runs_out(product, units):
            return None
        steps: list[Work] = []
        for shortfall in self.shortfalls(product, units):
            if not shortfall.steps:
                return None
            if any(lots_that_fit(work, self.free) < work.lots for work in shortfall.steps):
                return None
            steps += shortfall.steps
        return place(steps, self.free, self.allowance, nodes)

    def add(self, product: int, units: int, placement: Placement) -> None:
        for option, lots in placement:
            self.lots[option.number] += lots
            self.free[option.resource] -= lots * option.usage
        for part, pieces in self._pieces(product, units):
            self.spare[part] += self._lots_for(part, pieces) * self._lot_pieces(part) - pieces
        self.finished[product] = max(0, self.finished[product] - units)

    def _pieces(self, product: int, units: int) -> list[tuple[int, int]]:
        problem, built = self.problem, max(0, units - self.finished[product])
        bom = slice(problem.bom_start[product], problem.bom_start[product + 1])
        parts, each = problem.bom_part[bom].tolist(), problem.bom_quantity[bom].tolist()
        return [(part, built * quantity) for part, quantity in zip(parts, each, strict=True)]

    def _lot_pieces(self, part: int) -> int:
        return int(self.problem.part_lot_size[part]) * self.problem.scale

    def _lots_for(self, part: int, pieces: int) -> int:
        return max(0, -((self.spare[part] - pieces) // self._lot_pieces(part)))

    def _route(self, part: int) -> list[tuple[Option, ...]]:
        if part not in self._routes:
            steps = range(self.problem.step_start[part], self.problem.step_start[part + 1])
            self._routes[part] = [self._options(step) for step in steps]
        return self._routes[part]

    def _options(self, step: int) -> tuple[Option, ...]:
        first, end = self.problem.option_start[step : step + 2].tolist()
        usages = self.problem.option_usage[first:end].tolist()
        resources = self.problem.option_resource[first:end].tolist()
        return tuple(sorted(map(Option, usages, resources, range(first, end))))


def next_shipment(problem: Problem, units: Counts) -> Counts:
    """By line, the least that it can grow by: one unit, or its minimum if it has nothing yet."""
    return (problem.line_minimum - units).clip(min=1).astype(np.int64)
