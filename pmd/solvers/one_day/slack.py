"""What still fits into a plan without moving any of its lots."""

import math

import numpy as np

from pmd.model.arrays import Counts, totals
from pmd.model.placing import (
    SEARCH_NODES,
    Allowance,
    Option,
    Placement,
    Work,
    lots_that_fit,
    place,
)
from pmd.solvers.one_day.day_problem import DayPlan, DayProblem
from pmd.solvers.one_day.usage import free_capacity, spare_pieces


class Slack:
    """What a feasible plan leaves over, in the problem's exact amounts."""

    def __init__(self, problem: DayProblem, plan: DayPlan, deadline: float = math.inf) -> None:
        sold = totals(problem.line_product, plan.units, len(problem.product_stock))
        self.problem = problem
        self.allowance = Allowance.for_plant(len(plan.lots), deadline)
        self.lots = plan.lots.copy()
        self.free: list[int] = free_capacity(problem, plan.lots).tolist()
        self.spare: list[int] = spare_pieces(problem, plan).tolist()
        self.finished: list[int] = np.maximum(problem.product_stock - sold, 0).tolist()
        self._routes: dict[int, list[tuple[Option, ...]]] = {}

    def placement(self, product: int, units: int, nodes: int = SEARCH_NODES) -> Placement | None:
        """The lots that so many more units would add, or None if they do not fit."""
        starts = self.problem.bom_start
        if starts[product] == starts[product + 1] and units > self.finished[product]:
            return None  # A product with no bill of materials has only its stock.
        steps: list[Work] = []
        for part, pieces in self._pieces(product, units):
            if lots := self._lots_for(part, pieces):
                route = [Work(lots, step) for step in self._route(part)]
                if not route or any(lots_that_fit(work, self.free) < lots for work in route):
                    return None
                steps += route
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


def next_shipment(problem: DayProblem, units: Counts) -> Counts:
    """By line, the least that it can grow by: one unit, or its minimum if it has nothing yet."""
    return (problem.line_minimum - units).clip(min=1).astype(np.int64)
