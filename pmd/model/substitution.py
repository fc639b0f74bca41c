"""Which lots draw a substitute. Like purchases, this follows from a plan. Exact.

A lot draws one only if its component would otherwise run out before more can be bought.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pmd.model.arrays import Amounts, Counts
from pmd.model.bills import entries_of
from pmd.model.clock import DAY, NEVER, NOBODY
from pmd.model.plan import Plan
from pmd.model.problem import Problem
from pmd.model.timetable import joined, rows
from pmd.model.timetable_stock import Moves, arrivals, departures, drawn_rows, stock_and_receipts
from pmd.model.validity import is_drawn


class Draws(NamedTuple):
    """Each row of a bill that a day's lots, or a work order, draw."""

    row: Counts
    moment: Counts
    pieces: Counts
    order: Counts  # NOBODY in a plan by days


@dataclass
class Use:
    row: int
    component: int
    substitute: int
    moment: int
    order: int
    per_piece: tuple[int, int]  # of the component, and of the substitute
    pieces: int = 0  # of the parent

    @property
    def day(self) -> int:
        return self.moment // DAY

    @property
    def replaced(self) -> int:
        return self.pieces * self.per_piece[0]

    @property
    def quantity(self) -> int:
        return self.pieces * self.per_piece[1]


def substitutions(problem: Problem, plan: Plan) -> list[Use]:
    """Where substitutes cannot cover a shortage, it stays."""
    return _substituted(problem, plan)[0] if problem.substitutes else []


def is_supplied(problem: Problem, plan: Plan) -> bool:
    """Whether substitutes cover every shortage of their components, and do not run out."""
    ledgers = _substituted(problem, plan)[1]
    return all(ledgers.spare(item, 0) >= 0 for item in np.unique(ledgers.items).tolist())


def _substituted(problem: Problem, plan: Plan) -> "tuple[list[Use], _Ledgers]":
    others = problem.substitutes
    assert others
    drawn = draws_of(problem, plan)
    ledgers = _Ledgers(problem, plan, drawn)
    drawn = rows(drawn, np.isin(drawn.row, others.row))
    drawn = rows(drawn, np.argsort(-drawn.moment, kind="stable"))
    choices = defaultdict(list)
    for row, item, quantity in zip(*(column.tolist() for column in others), strict=True):
        choices[row].append((item, quantity))
    uses: list[Use] = []
    component = problem.bom_component[drawn.row]
    for item in np.unique(component).tolist():
        if ledgers.spare(item, 0) < 0:
            own = rows(drawn, component == item)
            uses += _cover(problem, ledgers, item, own, choices)
    return uses, ledgers


def draws_of(problem: Problem, plan: Plan) -> Draws:
    if timetable := plan.timetable:
        row, order, pieces = drawn_rows(problem, timetable)
        drawn = Draws(row, timetable.orders.starts[order], pieces, order)
        return rows(drawn, drawn.moment < problem.days * DAY)
    lots = plan.builds.copy()
    lots[:, 0] -= problem.item_under_way
    item, day = np.nonzero(lots > 0)
    row, of = entries_of(problem.bom_start, item)
    pieces = lots[item, day] * problem.item_lot_size[item]
    drawn = Draws(row, day[of] * DAY, pieces[of], row * 0 + NOBODY)
    return rows(drawn, np.arange(len(row))[is_drawn(problem, row, day[of])])


class _Ledgers:
    """The stock of each component and substitute through time, until more can be bought."""

    def __init__(self, problem: Problem, plan: Plan, drawn: Draws) -> None:
        assert problem.substitutes
        self._problem = problem
        self.items = np.append(
            problem.bom_component[problem.substitutes.row], problem.substitutes.item
        )
        moves = joined(*_moves(problem, plan, drawn))
        moves = rows(moves, np.isin(moves.item, self.items) & (moves.day < problem.days))
        self._moves = rows(moves, np.lexsort((moves.instant, moves.item)))
        self._levels: dict[int, tuple[Counts, Amounts]] = {}

    def of(self, item: int) -> tuple[Counts, Amounts]:
        """The instants at which it moves, and its stock from each on."""
        if item not in self._levels:
            first, end = np.searchsorted(self._moves.item, [item, item + 1])
            own = rows(self._moves, np.arange(first, end))
            instants, level = np.append(0, own.instant), np.append(0, own.amount).cumsum()
            is_last = np.diff(instants, append=-1) != 0
            self._levels[item] = instants[is_last], level[is_last]
        return self._levels[item]

    def bought_from(self, item: int) -> int:
        """As an instant."""
        problem = self._problem
        return 2 * (
            NEVER if problem.item_is_made[item] else int(problem.item_lead_days[item]) * DAY
        )

    def spare(self, item: int, moment: int) -> int:
        """The most that a draw at that moment could take. Below 0, the item runs out."""
        instants, level = self.of(item)
        if 2 * moment >= self.bought_from(item):
            return 1 << 200
        first = np.searchsorted(instants, 2 * moment + 1, "right") - 1
        return int(level[first : np.searchsorted(instants, self.bought_from(item), "right")].min())

    def take(self, item: int, moment: int, amount: int) -> None:
        instants, level = self.of(item)
        at = int(np.searchsorted(instants, 2 * moment + 1, "right"))
        instants, level = (
            np.insert(instants, at, 2 * moment + 1),
            np.insert(level, at, level[at - 1]),
        )
        level[at:] -= amount
        is_last = np.diff(instants, append=-1) != 0
        self._levels[item] = instants[is_last], level[is_last]

    def book(self, use: Use, pieces: int) -> None:
        use.pieces += pieces
        self.take(use.component, use.moment, -pieces * use.per_piece[0])
        self.take(use.substitute, use.moment, pieces * use.per_piece[1])


def _cover(
    problem: Problem,
    ledgers: _Ledgers,
    item: int,
    drawn: Draws,
    choices: dict[int, list[tuple[int, int]]],
) -> list[Use]:
    """Each shortage in turn, from the lots that start last before it."""
    left, uses = drawn.pieces.tolist(), dict[tuple[int, int], Use]()
    sizes = problem.item_lot_size[problem.bom_parent[drawn.row]].tolist()
    instants = ledgers.of(item)[0]

    def short_at(instant: int) -> int:
        instants, level = ledgers.of(item)
        return -int(level[np.searchsorted(instants, instant, "right") - 1])

    for instant in instants[instants <= ledgers.bought_from(item)].tolist():
        for at in np.flatnonzero(2 * drawn.moment < instant).tolist():
            if short_at(instant) <= 0:
                break
            row, moment, size = int(drawn.row[at]), int(drawn.moment[at]), sizes[at]
            for other, quantity in choices[row]:
                each = problem.bom_quantity[row]
                pieces = min(left[at], -(-short_at(instant) // (each * size)) * size)
                if pieces * quantity > (spare := ledgers.spare(other, moment)):
                    pieces = spare // (quantity * size) * size
                if pieces > 0:
                    new = Use(row, item, other, moment, int(drawn.order[at]), (each, quantity))
                    ledgers.book(uses.setdefault((at, other), new), pieces)
                    left[at] -= pieces
    # A large lot's change may have freed enough of the component for smaller ones.
    for (at, _), use in uses.items():
        fitting = max(ledgers.spare(item, use.moment), 0) // use.per_piece[0]
        if fitting < use.pieces:
            fitting -= fitting % sizes[at]
        ledgers.book(use, -min(fitting, use.pieces))
    return [use for use in uses.values() if use.pieces]


def _moves(problem: Problem, plan: Plan, drawn: Draws) -> Iterator[Moves]:
    """What leaves is below 0."""

    def on_days(item: Counts, day: Counts, amount: Amounts, *, at_end: bool) -> Moves:
        return Moves(item, (day + at_end) * DAY, day, amount, day)

    yield stock_and_receipts(problem)
    amount = -problem.bom_quantity[drawn.row] * drawn.pieces
    yield Moves(
        problem.bom_component[drawn.row], drawn.moment, drawn.moment // DAY, amount, drawn.order
    )
    if plan.reserve:
        aside = np.diff(plan.reserve.set_aside, axis=1, prepend=0)
        item, day = np.nonzero(aside)
        yield on_days(item, day, -aside[item, day], at_end=True)
    if plan.timetable:
        shipped = departures(problem, plan.timetable)
        yield from (arrivals(problem, plan.timetable), shipped._replace(amount=-shipped.amount))
        return
    item, day = np.nonzero(plan.builds)
    made = plan.builds[item, day].astype(object) * problem.item_lot_size[item] * problem.scale
    yield on_days(item, day + problem.item_lead_days[item], made, at_end=False)
    line, day = np.nonzero(plan.shipments)
    units = plan.shipments[line, day].astype(object) * problem.scale
    yield on_days(problem.line_item[line], day, -units, at_end=True)
