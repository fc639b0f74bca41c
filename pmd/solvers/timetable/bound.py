"""A bound that holds for every timetable.

For each of some moments, a linear programme finds the most that could have shipped by then, with
all the machines' time so far, each setup spread over all the lots that could share it, and no line
sooner than an empty floor allows. A unit's earnings are the sum of what it gains at each moment
by having shipped, so the programmes' values add up to a bound.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pmd.model import Floats
from pmd.model.arrays import totals
from pmd.model.clock import DAY, worked_by
from pmd.model.empty_floor import earliest_pieces
from pmd.model.shipments import leaving_at
from pmd.model.validity import undated
from pmd.model.value import lateness_at
from pmd.solvers.mip.highs import relax
from pmd.solvers.mip.matrix import MatrixBuilder
from pmd.solvers.runtime.budget import Budget
from pmd.solvers.timetable.shop import Shop

MOST_MOMENTS = 32
LEAST_SECONDS = 2.0
MOST_COLUMNS = 150_000


class Relaxation(NamedTuple):
    bound: float
    machine_prices: Floats
    item_prices: Floats


def relaxation(
    shop: Shop, last: int, budget: Budget, is_stopping: Callable[[], bool]
) -> Relaxation:
    """`last` is about when the last line ships. It only places the moments."""
    if shop.problem.validity:
        shop = Shop(undated(shop.problem))
    problem, clock = shop.problem, shop.clock
    lines, grid = np.arange(len(problem.line_item)), _moments(shop, last)
    soonest = leaving_at(problem, lines, earliest_pieces(problem)[problem.line_item])

    def earnings(after: int) -> Floats:
        """The most for a unit that leaves after that moment."""
        leaves = np.maximum(soonest, np.where(clock.line_is_timed, after, after // DAY * DAY + DAY))
        earned = (problem.line_margin - lateness_at(problem, lines, leaves)).clip(0)
        return np.where((leaves <= clock.horizon) & (after < clock.horizon), earned, 0)

    programme, bound = _Programme(shop), 0.0
    prices = np.zeros(problem.capacity.shape), np.zeros((problem.item_count, problem.days))
    # The last moment has most to say, and time may run out.
    for before, moment in reversed(list(pairwise([-1, *grid]))):
        gain = earnings(before) - earnings(moment)
        most = float(gain @ problem.line_quantity)
        is_last = moment == clock.horizon
        if most > 0 and (is_last or not budget.is_spent) and not is_stopping():
            seconds = max(budget.seconds_left, LEAST_SECONDS)
            value, *duals = programme.solve(moment, gain, seconds, is_stopping)
            most = min(most, value)
            for by_day, dual in zip(prices, duals, strict=True):
                by_day[:, : -(-moment // DAY)] += dual[:, None]
        bound += most
    return Relaxation(bound, *prices)


def _moments(shop: Shop, last: int) -> list[int]:
    problem, clock = shop.problem, shop.clock
    size = len(problem.line_item) + len(clock.option_machine) + problem.item_count
    count = int(np.clip(MOST_COLUMNS // max(1, size), 2, MOST_MOMENTS))
    if clock.line_is_timed.any():
        moments = np.linspace(clock.now, max(last, clock.now + 1), count + 1)[1:]
    else:
        moments = np.linspace(0, problem.days, count + 1)[1:].round().clip(1) * DAY
    return sorted({*moments.astype(np.int64).tolist(), clock.horizon})


class _Programme:
    """Firm orders count as stock that took no time, which only raises the bound."""

    def __init__(self, shop: Shop) -> None:
        self._shop, problem, clock = shop, shop.problem, shop.clock
        firm = totals(clock.firm_orders.item, clock.firm_orders.pieces, problem.item_count)
        self._stock = problem.as_floats(problem.item_stock) + firm
        self._each = (
            problem.as_floats(problem.bom_quantity) * problem.item_lot_size[problem.bom_parent]
        )
        self._most_lots = most = shop.lots_wanted[0]
        self._earliest = earliest_pieces(problem, only_made=True)
        item = clock.step_item[clock.option_step]
        machine = clock.option_machine
        is_set_up = np.append(clock.machine_set_up_for, -1)[machine] == item
        is_set_up |= np.isin(item, clock.firm_orders.item)
        setup = problem.as_floats(clock.option_setup_minutes) * ~is_set_up / most[item].clip(1)
        self._minutes = problem.as_floats(clock.option_minutes) / clock.option_cycle_lots + setup

    def solve(
        self, moment: int, gain: Floats, seconds: float, is_stopping: Callable[[], bool]
    ) -> tuple[float, Floats, Floats]:
        """Its bound, and the value of a machine's minute and of an item's piece."""
        problem, clock, builder = self._shop.problem, self._shop.clock, MatrixBuilder()
        machines, most = np.arange(problem.machine_count), self._most_lots
        shipped = builder.columns(problem.line_quantity * (gain > 0), gain=gain)
        made = builder.columns(most * (self._earliest <= moment))
        run = builder.columns(most[clock.step_item[clock.option_step]])
        since, until = (
            worked_by(clock.open, machines, machines * 0 + x) for x in (clock.now, moment)
        )
        load = builder.rows((until - since).clip(0) / 60)
        on_machine = clock.option_machine >= 0
        builder.add(
            load[clock.option_machine[on_machine]], run[on_machine], self._minutes[on_machine]
        )
        steps = builder.rows(np.zeros(len(clock.step_item)))
        builder.add(steps, made[clock.step_item], 1.0)
        builder.add(steps[clock.option_step], run, -1.0)
        # What arrives at midnight has missed the day's shipments, but not a timed one.
        by = moment - (not clock.line_is_timed.any())
        arrived = problem.as_floats(problem.receipt_quantity) * (problem.receipt_day * DAY <= by)
        supply = self._stock + totals(problem.receipt_item, arrived, problem.item_count)
        can_buy = ~problem.item_is_made & (
            problem.item_lead_days * DAY <= min(by, clock.horizon - 1)
        )
        balance = builder.rows(np.where(can_buy, 0, supply))
        for item, column, amount in (
            (problem.line_item, shipped, np.ones(len(shipped))),
            (problem.bom_component, made[problem.bom_parent], self._each),
            (np.arange(problem.item_count), made, -problem.item_lot_size),
        ):
            counted = ~can_buy[item]
            builder.add(balance[item[counted]], column[counted], amount[counted])
        matrix = builder.build()
        _, duals = relax(matrix, effort=1.0, seconds=seconds, is_stopping=is_stopping)
        return matrix.bound_from(duals), duals[load].clip(0), duals[balance].clip(0)
