"""What still fits into a plan without moving any of its lots."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from pmd.model.arrays import Counts
from pmd.model.one_day.placing import SEARCH_NODES, Option, Placement, Work, place, room_for
from pmd.model.one_day.precedence import serve_earlier_tiers
from pmd.model.one_day.problem import Problem
from pmd.model.one_day.usage import usage_of
from pmd.model.solution import Plan


class Shortfall(NamedTuple):
    """A part of which the spare pieces are too few."""

    part: int
    pieces: int
    """All that is needed, spare pieces included."""
    steps: list[Work]
    """The lots that would make up the rest. Empty if the part cannot be made."""


class Room:
    """What a feasible plan leaves over, in the problem's exact amounts."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        usage = usage_of(problem, plan)
        self.problem = problem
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
            if any(room_for(work, self.free) < work.lots for work in shortfall.steps):
                return None
            steps += shortfall.steps
        return place(steps, self.free, nodes)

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


def top_up(problem: Problem, plan: Plan) -> Plan:
    """Add to a feasible plan all that still fits, by tier and then by margin.

    No lot is moved. Afterwards something blocks every short line that is worth making,
    and no later tier holds a unit that an earlier one could take as it is.
    """
    room, units = Room(problem, plan), plan.units.copy()
    while len(lines := _lines_with_room(room, units)):
        _Filler(room, units, lines).fill()
    return Plan(serve_earlier_tiers(problem, units), room.lots)


def _lines_with_room(room: Room, units: Counts) -> Counts:
    """The short lines, in serving order, of the products whose smallest next shipment fits."""
    problem = room.problem
    lines = np.flatnonzero((units < problem.line_quantity) & (problem.line_margin > 0))
    products = problem.line_product[lines]
    smallest = np.full(len(problem.product_stock), np.iinfo(np.int64).max)
    np.minimum.at(smallest, products, next_shipment(problem, units)[lines])
    has_room = np.zeros(len(smallest), bool)
    for product in np.flatnonzero(np.bincount(products)).tolist():
        has_room[product] = room.placement(product, int(smallest[product])) is not None
    lines = lines[has_room[products]]
    keys = problem.line_product[lines], -problem.line_margin[lines], problem.line_tier[lines]
    return lines[np.lexsort(keys)]


class _Line(NamedTuple):
    number: int
    product: int
    least: int
    most: int


class _Filler:
    """One pass over short lines, adding to `units` and taking from `room`."""

    def __init__(self, room: Room, units: Counts, lines: Counts) -> None:
        problem = room.problem
        self._room, self._units = room, units
        columns = problem.line_product, next_shipment(problem, units), problem.line_quantity - units
        self._lines = map(_Line, lines.tolist(), *(column[lines].tolist() for column in columns))
        self._too_many: dict[int, int] = {}  # by product: units known not to fit

    def fill(self) -> None:
        for product, lines in groupby(filter(self._has_hope, self._lines), lambda x: x.product):
            self._fill_together(product, list(lines))

    def _has_hope(self, line: _Line) -> bool:
        return line.least < self._too_many.get(line.product, line.least + 1)

    def _fill_together(self, product: int, lines: list[_Line]) -> None:
        """Fill all these lines at once, or else half by half."""
        lines = list(filter(self._has_hope, lines))
        if self._add(product, sum(line.most for line in lines), nodes=1):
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
            if self._room.placement(line.product, least) is None:
                self._too_many[line.product] = least
                return
            count = self._most_that_fit(line.product, least, left)
            self._add(line.product, count, SEARCH_NODES)
            self._units[line.number] += count
            least, left = 1, left - count

    def _most_that_fit(self, product: int, fitting: int, most: int) -> int:
        while fitting < most:
            middle = (fitting + most + 1) // 2
            if self._room.placement(product, middle, nodes=1) is None:
                most = middle - 1
            else:
                fitting = middle
        return fitting

    def _add(self, product: int, count: int, nodes: int) -> bool:
        placement = self._room.placement(product, count, nodes)
        if placement is not None:
            self._room.add(product, count, placement)
        return placement is not None
