"""The inner search: one draft's work orders, placed in time."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from pmd.model import Counts, Floats
from pmd.model.clock import DAY, NEVER, NOBODY
from pmd.model.shipments import leaving_at
from pmd.model.timetable import Operations, Shipments, Timetable, rows
from pmd.model.value import lateness_at
from pmd.solvers.timetable.allocation import allocate
from pmd.solvers.timetable.dated_orders import is_in_date, redated
from pmd.solvers.timetable.kernel import network
from pmd.solvers.timetable.kernel.entry import ANNEAL, DISPATCH
from pmd.solvers.timetable.layout import lay_out
from pmd.solvers.timetable.material_plan import without_spare_lots
from pmd.solvers.timetable.stakes import Stakes

Kernel: TypeAlias = Callable[[Counts, int, float, float], None]
_FIRST = -1e15  # as a rank


class InnerSearch:
    def __init__(self, stakes: Stakes, draft: Timetable, kernel: Kernel) -> None:
        self.stakes, self.draft, self._kernel = stakes, draft, kernel
        self._allocation = allocate(stakes.shop, draft)
        self.net = lay_out(stakes, draft, self._allocation)
        self.tally = self.net.tally[0]
        self._table = network.NETWORK.table_of(self.net)
        self._given = self.net.choice.copy()
        self._count = len(draft.operations.option)
        self._shipments = self._count + np.arange(len(self._allocation.shipments.line))
        self.net.rank[:] = self._ranks()
        self.net.tier_weight[:] = 1

    def dispatch(
        self, start_weight: float = 0, setup_weight: float = 0, *, rechooses: bool = False
    ) -> "InnerSearch":
        self.net.choice[:] = self._given
        if rechooses:
            self.net.choice[np.diff(self.net.choice_start) > 1] = NOBODY
        self._kernel(self._table, DISPATCH, start_weight, setup_weight)
        self.net.best_loss[:] = self.net.tier_loss
        self.tally["is_at_best"] = 1
        return self

    def anneal(self, work: float) -> None:
        if len(self.net.operations):
            self._kernel(self._table, ANNEAL, float(work), 0.0)

    def return_to_best(self) -> None:
        net = self.net
        if self.tally["moves"] and (net.best_loss != net.tier_loss).any():
            net.release[:] = net.best_release
            self.follow(np.argsort(net.best_sequence), net.best_choice)

    def follow(self, rank: Floats | Counts, choice: Counts) -> "InnerSearch":
        self.net.rank[:], self._given = rank, choice.copy()
        return self.dispatch()

    def timetable(self) -> Timetable:
        """As it stands, with what is void in it."""
        net, count, times = self.net, self._count, self._times()
        option = net.choice_option[net.choice[:count]]
        setup_at, starts = times[:count, network.SETUP_AT], times[:count, network.START]
        has_ended = times[:count, network.PASSED] < NEVER
        previous = times[net.previous[:count], network.LAST_STEP]
        step = net.option_step[option]
        is_set_up = (previous == step) | (previous == -2 - net.step_item[step])
        operations = Operations(
            option,
            net.position[:count].astype(np.float64),
            np.where(net.release > net.earliest_release, net.release, 0)[:count],
            setup_at.copy(),
            starts.copy(),
            np.where(has_ended, times[:count, network.END], NEVER),
            (net.option_machine[option] >= 0) & (starts < NEVER) & ~is_set_up,
            net.money.reshape(-1, network.MONEY_ROW)[:count, network.SETUP_COST].copy(),
        )
        begins, ready = self._order_times(times)
        orders = self.draft.orders._replace(starts=begins, ready=ready)
        return Timetable(orders, operations, self._shipped(times))

    def end(self) -> int:
        """When the last node has passed, or NEVER if one is void."""
        return int(self._times()[: len(self.net.sequence), network.PASSED].max())

    def waits(self) -> Floats:
        """By operation: the money lost by the shipments whose chain of waits passes through it."""
        net, times = self.net, self._times()
        count = len(net.sequence)
        cause = times[:count, network.CAUSE]
        before = np.where(cause < 0, -2 - cause, net.link_node[net.previous[cause.clip(0)]])
        money = net.money.reshape(-1, network.MONEY_ROW)[:count, network.LOSS]
        lost, earlier = [*money.tolist(), 0.0], np.where(before < count, before, -1).tolist()
        for node in net.sequence[::-1].tolist():
            lost[earlier[node]] += lost[node]
        return np.array(lost[: self._count])

    def latest_starts(self, pace: float) -> Floats:
        """By operation: for its shipments to leave as drafted, if each run takes `pace` times as
        long on the clock. It needs a dispatch first."""
        net = self.net
        latest = np.full(len(net.sequence), 4.0 * NEVER)
        latest[self._shipments] = self._allocation.shipments.leaves
        took = (
            net.choice_run[net.choice] * pace + net.option_wait[net.choice_option[net.choice]] + 1
        )
        starts, before, moments = (
            net.predecessor_start.tolist(),
            net.predecessor.tolist(),
            latest.tolist(),
        )
        for node, seconds in zip(
            net.sequence[::-1].tolist(), took[net.sequence[::-1]].tolist(), strict=True
        ):
            moment = moments[node] = moments[node] - seconds
            for other in before[starts[node] : starts[node + 1]]:
                moments[other] = min(moments[other], moment)
        return np.array(moments[: self._count])

    def _times(self) -> Counts:
        return self.net.times.reshape(-1, network.ROW)

    def _ranks(self) -> Floats:
        """A shipment of a scarce material takes its turn among the work orders that draw some."""
        net, draft, allocation = self.net, self.draft, self._allocation
        ranks = np.full(len(net.rank), _FIRST)
        ranks[: self._count] = draft.operations.rank
        for running in np.flatnonzero(net.is_running > net.is_first):  # Its earlier steps hurry.
            ranks[draft.operation_start[draft.operation_order[running]] : running] = _FIRST + 1
        ranks[net.is_running > 0] = _FIRST
        takers, order_count = np.unique(allocation.draw_taker), len(draft.orders.item)
        orders, shipments = (
            takers[takers < order_count],
            takers[takers >= order_count] - order_count,
        )
        orders = orders[np.argsort(draft.orders.starts[orders])]
        later = np.append(ranks[draft.operation_start[orders]], -_FIRST / 100)
        leaves = allocation.shipments.leaves[shipments]
        behind = np.searchsorted(draft.orders.starts[orders], leaves)
        share = np.argsort(np.argsort(leaves, kind="stable")) / max(1, len(leaves))
        ranks[self._count + shipments] = (
            np.minimum.accumulate(later[::-1])[::-1][behind] - 1 + share
        )
        return ranks

    def _order_times(self, times: Counts) -> tuple[Counts, Counts]:
        """A work order starts with its first run, or sooner where its lead days call for that."""
        net, first = self.net, self.draft.operation_start
        first, last = first[:-1], first[1:] - 1
        passed, matures = times[last, network.PASSED], times[last, network.MATURES]
        ready = np.maximum(passed, matures // DAY * DAY)
        day, lead_days = np.maximum(matures, ready - 1) // DAY, net.lead_days[first]
        starts, latest = times[first, network.START], (day - lead_days) * DAY
        is_too_late = (lead_days >= 0) & (starts >= latest + DAY) & (starts < NEVER)
        starts = np.where(is_too_late, np.maximum(latest, matures - lead_days * DAY), starts)
        return starts, np.where(day < net.horizon // DAY, ready, NEVER)

    def leaving(self) -> tuple[Counts, Counts]:
        """Each shipment's line, and the first moment at which it can leave."""
        line = self._allocation.shipments.line
        ready = self._times()[self._shipments, network.PASSED]
        return line, leaving_at(self.stakes.shop.problem, line, ready)

    def _shipped(self, times: Counts) -> Shipments:
        """One for each line and moment. None leaves once lateness has taken all its margin."""
        problem, clock = self.stakes.shop.problem, self.stakes.shop.clock
        (line, leaves), units = self.leaving(), self._allocation.shipments.units
        ready = times[self._shipments, network.PASSED]
        pays = lateness_at(problem, line, leaves) < problem.line_margin[line]
        leaves = np.where(pays & (leaves <= clock.horizon), leaves, NEVER)
        order = np.lexsort((ready, leaves, line))
        parts = rows(Shipments(line, units, np.minimum(ready, NEVER), leaves), order)
        is_last = (np.diff(parts.line, append=-1) != 0) | (np.diff(parts.leaves, append=-1) != 0)
        so_far = parts.units.cumsum()[is_last]
        return rows(parts, is_last)._replace(units=np.diff(so_far, prepend=0))


def settled(stakes: Stakes, timed: Timetable, kernel: Kernel) -> Timetable:
    """A feasible timetable: without what is void or spare, and timed again since that is gone."""
    shop = stakes.shop
    # Timing may have moved a work order to days with another bill or routing.
    holds = not shop.problem.validity
    while (
        draft := without_spare_lots(shop, timed) if holds else redated(shop, timed)
    ) is not timed or not holds:
        timed = InnerSearch(stakes, draft, kernel).dispatch().timetable()
        holds = not shop.problem.validity or is_in_date(shop, draft, timed)
    return timed
