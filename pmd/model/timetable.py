"""A plan on the clock."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from pmd.model.arrays import Counts, Floats, owners
from pmd.model.bills import entries_of
from pmd.model.clock import NOBODY, Clock


class WorkOrders(NamedTuple):
    name: NDArray[np.object_]  # "" until it has been stored
    item: Counts
    lots: Counts
    firm: Counts  # its number among the firm orders, or NOBODY
    step_count: Counts
    starts: Counts
    ready: Counts


class Operations(NamedTuple):
    """In the order of their work orders and steps."""

    option: Counts
    rank: Floats  # Timing the operations in this order gives their times again.
    not_before: Counts  # where the plan holds it back
    setup_at: Counts
    starts: Counts
    ends: Counts
    has_setup: NDArray[np.bool_]
    setup_cost: Floats


class Shipments(NamedTuple):
    line: Counts
    units: Counts
    available: Counts  # when the units are there
    leaves: Counts


Table = TypeVar("Table", bound=tuple[Any, ...])


def rows(table: Table, kept: Counts | NDArray[np.bool_]) -> Table:
    return type(table)(*(column[kept] for column in table))


def joined(first: Table, *others: Table) -> Table:
    return type(first)(*map(np.concatenate, zip(first, *others, strict=True)))


def unplanned(count: int, rank: Floats | float = 0.0) -> Operations:
    """Operations that have yet to get a machine and a time."""
    zeros = np.zeros(count, np.int64)
    ranks = np.full(count, rank, np.float64)
    return Operations(zeros + NOBODY, ranks, zeros, zeros, zeros, zeros, zeros > 0, np.zeros(count))


@dataclass(frozen=True, eq=False)
class Timetable:
    """Only a firm order can have moments that are NEVER."""

    orders: WorkOrders
    operations: Operations
    shipments: Shipments

    @classmethod
    def empty(cls) -> "Timetable":
        none = np.zeros(0, np.int64)
        orders = WorkOrders(np.zeros(0, object), none, none, none, none, none, none)
        return cls(orders, unplanned(0), Shipments(none, none, none, none))

    @cached_property
    def operation_start(self) -> Counts:
        """By work order."""
        return np.append(0, self.orders.step_count.cumsum())

    @cached_property
    def operation_order(self) -> Counts:
        return owners(self.operation_start)

    def with_orders(self, kept: Counts) -> "Timetable":
        operations, _ = entries_of(self.operation_start, kept)
        return Timetable(rows(self.orders, kept), rows(self.operations, operations), self.shipments)

    def steps(self, clock: Clock) -> Counts:
        """By operation."""
        order = self.operation_order
        to_go = self.operation_start[order + 1] - np.arange(len(order))
        return np.asarray(clock.step_start[self.orders.item[order] + 1] - to_go, np.int64)

    def firm_operations(self, clock: Clock) -> tuple[Counts, Counts]:
        """The operations of firm orders, and the number of each among the firm operations."""
        firm = np.flatnonzero(self.orders.firm >= 0)
        own, _ = entries_of(self.operation_start, firm)
        return own, entries_of(clock.firm_start, self.orders.firm[firm])[0]

    def lots(self, clock: Clock) -> Counts:
        """By operation: those that have yet to pass its step."""
        lots = self.orders.lots[self.operation_order]
        own, firm = self.firm_operations(clock)
        lots[own] = clock.firm_operations.lots[firm]
        return lots

    def pieces(self, clock: Clock, lot_size: Counts) -> tuple[Counts, Counts]:
        """By work order: those that it yields, and those for which it draws components."""
        whole, firm = self.orders.lots * lot_size[self.orders.item], self.orders.firm
        pieces, drawing = whole, whole.copy()
        pieces[firm >= 0] = clock.firm_orders.pieces[firm[firm >= 0]]
        drawing[firm >= 0] = clock.firm_orders.drawing[firm[firm >= 0]]
        return pieces, drawing
