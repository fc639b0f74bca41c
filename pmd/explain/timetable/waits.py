"""What each operation waited for, and for how long."""

from itertools import pairwise

import numpy as np

from pmd.explain.timetable.schedule import Schedule
from pmd.model import Counts
from pmd.model.arrays import owners
from pmd.model.clock import DAY, NEVER, NOBODY, worked_by
from pmd.model.timetable import joined, rows
from pmd.model.timetable_stock import departures, draws, stock_and_receipts
from pmd.solvers.timetable.material_plan import in_time_order, running_totals


class Waits:
    """A *taker* is a work order or, numbered after those, a line. A *holder* is a machine or,
    numbered after those, a resource."""

    def __init__(self, schedule: Schedule) -> None:
        self._schedule, orders, own = schedule, schedule.orders, schedule.operations
        clock, first = schedule.clock, schedule.timetable.operation_start[:-1]
        self.supplier, self.supplied_at = self._last_suppliers()
        """By taker: the work order that it got last, or NOBODY, and when."""
        self.material, self.material_at = self._last_materials()

        self.ready = np.roll(own.ends + clock.option_wait[own.option], 1)
        given = np.append(clock.firm_orders.not_before, 0)[orders.firm].clip(clock.now)
        self.ready[first] = np.maximum(self.supplied_at, self.material_at)[: len(first)].clip(given)
        self.ready = np.minimum(self.ready, own.starts)
        """By operation: when its pieces were there."""

        self.queue = np.lexsort((own.rank, own.setup_at, schedule.machine))
        self._place = np.argsort(self.queue)
        before = np.roll(self.queue, 1)[self._place]
        has_one = (schedule.machine[before] == schedule.machine) & (self._place > 0)
        free = np.where(has_one & (schedule.machine >= 0), own.ends[before], clock.now)
        could_begin = np.maximum(free, self.ready)
        machine = schedule.machine.clip(0)
        idle = worked_by(clock.open, machine, np.maximum(own.setup_at, could_begin).clip(max=NEVER))
        idle -= worked_by(clock.open, machine, could_begin.clip(max=NEVER))
        resource = self._scarcest_resources()
        # With its machine open and free, only a resource or the plan itself can have held it back.
        is_held = (idle > 0) & (resource >= 0) & (own.not_before < own.setup_at.clip(1))
        is_resource = is_held & (own.setup_at - could_begin > free - self.ready)
        self.holder = np.where(
            is_resource, schedule.problem.machine_count + resource, schedule.machine
        )
        has_waited = (free > self.ready) | is_held | self._was_down()
        self.seconds = np.where(has_waited & (own.starts < NEVER), own.starts - self.ready, 0)
        self.seconds += np.where(own.starts < NEVER, self._down_seconds(own.starts, own.ends), 0)
        self.holder = np.where((self.seconds > 0) & (schedule.machine >= 0), self.holder, NOBODY)
        self.behind = np.where(has_one & (free > self.ready) & ~is_resource, before, NOBODY)

    def ahead_of(self, operation: int) -> list[int]:
        """The operations that had its holder while it waited, the longest first."""
        schedule, own, found = self._schedule, self._schedule.operations, []
        resource = self.holder[operation] - schedule.problem.machine_count
        if resource >= 0:
            needs = schedule.clock.needs
            users = np.isin(own.option, owners(needs.start)[needs.resource == resource])
            users &= (own.ends > self.ready[operation]) & (own.setup_at < own.setup_at[operation])
            found = np.flatnonzero(users).tolist()
        else:
            for other in self.queue[: self._place[operation]][::-1][:50]:
                is_same = schedule.machine[other] == schedule.machine[operation]
                if not is_same or own.ends[other] <= self.ready[operation]:
                    break
                found.append(other)
        return sorted(found, key=lambda x: own.setup_at[x] - own.ends[x])

    def _was_down(self) -> np.ndarray:
        return self._down_seconds(self.ready, self._schedule.operations.starts) > 0

    def _down_seconds(self, first: Counts, last: Counts) -> Counts:
        """By operation: its machine's downtime between two moments."""
        schedule, seconds = self._schedule, first * 0
        down = schedule.plant.downtime
        midnight = np.datetime64(schedule.plant.day, "s")
        number = {name: at for at, name in enumerate(schedule.plant.capacity["machine"])}
        begins, ends = (
            (down[x].to_numpy("datetime64[s]") - midnight).astype(np.int64)
            for x in ("starts_at", "ends_at")
        )
        edges = np.searchsorted(schedule.machine[self.queue], np.arange(len(number) + 1))
        queues = [self.queue[a:b] for a, b in pairwise(edges)]
        for name, begin, end in zip(down["name"], begins, ends, strict=True):
            if name in number:
                own = queues[number[name]]
                seconds[own] += last[own].clip(begin, end) - first[own].clip(begin, end)
        return seconds

    def _scarcest_resources(self) -> Counts:
        """By operation: of its resources, the likeliest to have held it back, or NOBODY."""
        schedule, own = self._schedule, self._schedule.operations
        needs, found = schedule.clock.needs, np.full(len(own.option), NOBODY)
        best = np.full(len(found), -1.0)
        by_option = np.argsort(own.option, kind="stable")
        edges = np.searchsorted(own.option[by_option], np.arange(len(needs.start)))
        option = owners(needs.start)
        for resource in np.unique(needs.resource).tolist():
            mine = np.flatnonzero(needs.resource == resource)
            users = [by_option[edges[x] : edges[x + 1]] for x in option[mine]]
            user, phases = np.concatenate(users), np.repeat(needs.phases[mine], [*map(len, users)])
            begins = np.where(phases & 1, own.setup_at[user], own.starts[user])
            ends = np.where(phases & 2, own.ends[user], own.starts[user])
            holds = begins < ends
            # One that another let go at just that moment, or that opened then, is the cause.
            spans, row = schedule.clock.open, schedule.problem.machine_count + resource
            opens = spans.opens[spans.start[row] : spans.start[row + 1]]
            score = 2.0 * np.isin(begins, np.append(ends[holds], opens)) + holds
            score += (schedule.shop.resource_units[resource] > 0) * 0.5
            better = score > best[user]
            found[user[better]], best[user[better]] = resource, score[better]
        return found

    def _last_suppliers(self) -> tuple[Counts, Counts]:
        schedule, allocation = self._schedule, self._schedule.allocation
        count = len(schedule.orders.item)
        taker = np.append(np.arange(count), count + allocation.shipments.line)[allocation.taker]
        supplier, taker = (x[allocation.supplier < count] for x in (allocation.supplier, taker))
        order = np.argsort(schedule.orders.ready[supplier], kind="stable")
        last = np.full(count + len(schedule.problem.line_item), NOBODY)
        last[taker[order]] = supplier[order]
        return last, np.append(schedule.orders.ready, 0)[last]

    def _last_materials(self) -> tuple[Counts, Counts]:
        """By taker: the bought item that arrived last for it, or NOBODY, and when."""
        schedule, problem = self._schedule, self._schedule.problem
        count, timetable = len(schedule.orders.item), schedule.timetable
        shipped = departures(problem, timetable)._replace(source=count + timetable.shipments.line)
        needs = joined(draws(problem, timetable), shipped)
        needs = in_time_order(rows(needs, ~problem.item_is_made[needs.item]))
        given = in_time_order(stock_and_receipts(problem))
        so_far = np.append(0, given.amount.cumsum())
        wanted = so_far[np.searchsorted(given.item, needs.item)] + running_totals(
            needs.item, needs.amount
        )
        supply = np.searchsorted(so_far[1:], wanted)
        is_given = np.append(given.item, NOBODY)[supply] == needs.item
        arrives = np.where(is_given, np.append(given.moment, 0)[supply], NEVER)
        lead_days = problem.item_lead_days[needs.item]
        arrives = np.minimum(arrives, np.where(lead_days < problem.days, lead_days * DAY, NEVER))
        order = np.argsort(arrives, kind="stable")
        material, at = np.full((2, count + len(problem.line_item)), [[NOBODY], [0]])
        material[needs.source[order]], at[needs.source[order]] = needs.item[order], arrives[order]
        return material, at
