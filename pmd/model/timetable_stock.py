"""What a timetable makes, draws and ships, and when. Exact."""

from typing import NamedTuple

import numpy as np

from pmd.model.arrays import Amounts, Counts
from pmd.model.bills import entries_of
from pmd.model.clock import DAY, NEVER, TIER_SPAN
from pmd.model.problem import Problem
from pmd.model.timetable import Timetable, rows
from pmd.model.validity import is_drawn


class Moves(NamedTuple):
    item: Counts
    moment: Counts
    day: Counts  # at whose end it first counts
    amount: Amounts
    source: Counts  # the work order, shipment or receipt

    @property
    def instant(self) -> Counts:
        """Orders moves in time: at midnight, the day that ends comes before the one that begins."""
        return 2 * self.moment + (self.day >= self.moment // DAY)


def arrivals(problem: Problem, timetable: Timetable) -> Moves:
    orders = timetable.orders
    pieces, _ = timetable.pieces(problem.on_the_clock, problem.item_lot_size)
    is_under_way = np.append(problem.on_the_clock.firm_orders.is_under_way, False)[orders.firm]
    matures = orders.starts // DAY + problem.item_lead_days[orders.item] * ~is_under_way
    day = np.maximum(matures, (orders.ready - 1) // DAY)
    amount = pieces.astype(object) * problem.scale
    return Moves(orders.item, orders.ready, day, amount, np.arange(len(day)))


def start_days(problem: Problem, timetable: Timetable) -> Counts:
    """By work order: the day whose bill and routing it follows. Until it is timed, that is about
    the day on which it is wanted, or today if it is firm."""
    starts = timetable.orders.starts
    wanted = (starts + TIER_SPAN // 2) % TIER_SPAN - TIER_SPAN // 2
    wanted *= timetable.orders.firm < 0
    moment = np.where(starts > NEVER, wanted, starts).clip(problem.on_the_clock.now)
    return np.asarray(np.minimum(moment // DAY, problem.days - 1), np.int64)


def drawn_rows(
    problem: Problem, timetable: Timetable, orders: Counts | None = None
) -> tuple[Counts, Counts, Counts]:
    """Each row of a bill that a work order draws, with that order and its pieces."""
    _, drawing = timetable.pieces(problem.on_the_clock, problem.item_lot_size)
    orders = np.flatnonzero(drawing) if orders is None else orders[drawing[orders] > 0]
    row, of = entries_of(problem.bom_start, timetable.orders.item[orders])
    order = orders[of]
    if problem.validity:
        is_valid = is_drawn(problem, row, start_days(problem, timetable)[order])
        row, order = row[is_valid], order[is_valid]
    return row, order, drawing[order]


def draws(problem: Problem, timetable: Timetable, orders: Counts | None = None) -> Moves:
    row, order, pieces = drawn_rows(problem, timetable, orders)
    starts, amount = timetable.orders.starts[order], problem.bom_quantity[row] * pieces
    return Moves(problem.bom_component[row], starts, starts // DAY, amount, order)


def departures(problem: Problem, timetable: Timetable) -> Moves:
    line, units, _, leaves = timetable.shipments
    day = (leaves - ~problem.on_the_clock.line_is_timed[line]) // DAY
    day = np.where(leaves < NEVER, np.minimum(day, problem.days - 1), day)
    amount = units.astype(object) * problem.scale
    return Moves(problem.line_item[line], leaves, day, amount, np.arange(len(line)))


def stock_and_receipts(problem: Problem) -> Moves:
    stocked = np.flatnonzero(problem.item_stock)
    day = np.append(stocked * 0, problem.receipt_day)
    amount = np.append(problem.item_stock[stocked], problem.receipt_quantity)
    return Moves(np.append(stocked, problem.receipt_item), day * DAY, day, amount, day * 0)


def by_day(problem: Problem, moves: Moves) -> Amounts:
    """By item and day, without what falls beyond the horizon."""
    amounts, within = np.zeros((problem.item_count, problem.days), object), moves.day < problem.days
    np.add.at(amounts, (moves.item[within], moves.day[within]), moves.amount[within])
    return amounts


def firm_balance(problem: Problem) -> tuple[Amounts, Amounts]:
    """By item: what the open and released work orders will yield, and what they will draw."""
    made, drawn = np.zeros((2, problem.item_count), object)
    if problem.clock:
        firm = rows(problem.clock.firm_orders, ~problem.clock.firm_orders.is_proposed)
        np.add.at(made, firm.item, firm.pieces.astype(object) * problem.scale)
        row, order = entries_of(problem.bom_start, firm.item)
        is_valid = is_drawn(problem, row, row * 0)
        row, order = row[is_valid], order[is_valid]
        np.add.at(
            drawn, problem.bom_component[row], problem.bom_quantity[row] * firm.drawing[order]
        )
    return made, drawn
