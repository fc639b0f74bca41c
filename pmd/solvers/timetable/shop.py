"""The arrays that every network of one problem shares: calendars, options and resources."""

import math
from functools import cache, cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from pmd.model import Amounts, Counts, Floats, Problem
from pmd.model.arrays import owners, totals
from pmd.model.bills import entries_of, levels
from pmd.model.clock import DAY, DURING_RUN, DURING_SETUP, NEVER, NOBODY, Spans, run_seconds
from pmd.solvers.timetable.kernel.network import MICROSECONDS, SPAN_INDEX_BITS

MOST_UNITS = 64
"""Of a resource. One that would need more is counted in larger units, to the safe side."""


class Shop:
    """Chains are numbered with the machines first, then the resources, then the materials.
    The last option is that of a shipment, which has no machine."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.clock = clock = problem.on_the_clock
        self.levels = list(levels(problem))
        self.machine_count = problem.machine_count
        self.shipping = len(clock.option_machine)
        self.resource_units, need_units = self._in_units()
        # A resource that cannot run short gives its calendar, and needs no chain.
        held = np.flatnonzero(self.resource_units[clock.needs.resource] > 0)
        self.option_holds = np.bincount(
            owners(clock.needs.start)[held], minlength=self.shipping + 1
        )
        changeovers = clock.changeovers
        self.arrays: dict[str, Any] = {
            "horizon": clock.horizon,
            "item_count": problem.item_count,
            "attribute_count": len(changeovers.named),
            "has_holding_costs": int(problem.item_holding_cost.any()),
            **self._calendars(),
            "step_item": clock.step_item,
            "option_step": np.append(clock.option_step, NOBODY),
            "option_machine": np.append(clock.option_machine, NOBODY),
            "option_setup": self._microseconds(clock.option_setup_minutes),
            "option_setup_cost": clock.option_setup_cost,
            "option_wait": np.append(clock.option_wait, 0),
            "need_start": np.append(0, self.option_holds.cumsum()),
            "need_chain": self.machine_count + clock.needs.resource[held],
            "need_units": need_units[held],
            "need_phases": clock.needs.phases[held],
            "item_value": changeovers.item_value.ravel(),
            "attribute_named": changeovers.named,
            "changeover_start": changeovers.start.ravel(),
            "changeover_time": self._microseconds(changeovers.minutes),
            "changeover_cost": changeovers.cost,
        }

    @cached_property
    def machine_seconds(self) -> Counts:
        """By machine: its open time from now on."""
        spans, now = self.clock.open, self.clock.now
        lengths = (spans.closes - np.maximum(spans.opens, now)).clip(0)
        return totals(owners(spans.start), lengths, len(spans.start) - 1)[: self.machine_count]

    @property
    def never_closes(self) -> bool:
        return bool((self.machine_seconds == self.clock.horizon - self.clock.now).all())

    @cached_property
    def option_pace(self) -> Floats:
        """The clock time that a second of its work takes, over the horizon."""
        machine, left = self.clock.option_machine, self.clock.horizon - self.clock.now
        return np.append(left / np.maximum(self.machine_seconds, left / 50), 1)[machine]

    @cached_property
    def step_times(self) -> tuple[Floats, Floats]:
        """About the clock time that each step takes: once, and for each lot."""
        clock, problem, first = self.clock, self.problem, self.clock.option_start[:-1]
        if not len(first):
            return np.zeros(0), np.zeros(0)
        setup = 60 * problem.as_floats(clock.option_setup_minutes) * self.option_pace
        each = 60 * problem.as_floats(clock.option_minutes) / clock.option_cycle_lots
        once = np.minimum.reduceat(setup + clock.option_wait, first)
        return once, np.minimum.reduceat(each * self.option_pace, first)

    @cached_property
    def item_times(self) -> tuple[Floats, Floats]:
        count, (once, each) = self.problem.item_count, self.step_times
        return totals(self.clock.step_item, once, count), totals(self.clock.step_item, each, count)

    @cached_property
    def lots_wanted(self) -> tuple[Floats, Floats]:
        """By item: about the lots that the order book needs, and the work orders that make them."""
        problem = self.problem
        need = totals(problem.line_item, problem.line_quantity * 1.0, problem.item_count)
        orders = np.bincount(problem.line_item, minlength=problem.item_count) * 1.0
        stock, each = problem.as_floats(problem.item_stock), problem.as_floats(problem.bom_quantity)
        lots = np.zeros(problem.item_count)
        for level in self.levels:
            # A hair is added so that a rounding error cannot make it too few.
            pieces = (need * (1 + 1e-12) - stock)[level].clip(0) * problem.item_is_made[level]
            lots[level] = np.ceil(pieces / problem.item_lot_size[level])
            row, _ = entries_of(problem.bom_start, level)
            parent, component = problem.bom_parent[row], problem.bom_component[row]
            np.add.at(need, component, each[row] * (lots * problem.item_lot_size)[parent])
            np.add.at(orders, component, np.minimum(orders, lots)[parent])
        return lots, np.minimum(orders, lots)

    @cached_property
    def typical_seconds(self) -> float:
        """The clock time of an average operation, without its wait."""
        problem, clock, (lots, orders) = self.problem, self.clock, self.lots_wanted
        item, share = self._option_shares
        setup = problem.as_floats(clock.option_setup_minutes) * orders[item]
        run = problem.as_floats(clock.option_minutes) / clock.option_cycle_lots * lots[item]
        count = float(share @ orders[item])
        return max(
            1.0, 60 * float(share @ ((setup + run) * self.option_pace)) / count if count else 3600
        )

    @cached_property
    def machine_pressure(self) -> Floats:
        """By machine: 1 for the most loaded, and far less for one with time to spare."""
        problem, clock, (item, share) = self.problem, self.clock, self._option_shares
        run = problem.as_floats(clock.option_minutes) / clock.option_cycle_lots
        run = share * run * self.lots_wanted[0][item]
        load = totals(clock.option_machine, run, self.machine_count + 1)[:-1]
        load = load / self.machine_seconds.clip(1) * (self.machine_seconds > 0)
        return np.asarray((load / max(load.max(initial=0), 1e-12)) ** 2)

    @cached_property
    def _option_shares(self) -> tuple[Counts, Floats]:
        """Each option's item, and its share of its step's work if machines share that evenly."""
        clock = self.clock
        share = (clock.option_machine >= 0) / np.diff(clock.option_start)[clock.option_step]
        return clock.step_item[clock.option_step], share

    @cached_property
    def cycle_lots(self) -> Counts:
        """By item: the most lots that one cycle of any of its steps takes."""
        most = np.ones(self.problem.item_count, np.int64)
        np.maximum.at(most, self._option_shares[0], self.clock.option_cycle_lots)
        return most

    @cached_property
    def most_lots(self) -> Counts:
        """By item: of a new work order, so that no operation takes more than a few days."""
        longest = np.full(self.problem.item_count, 1e-6)
        np.maximum.at(longest, self.clock.step_item, self.step_times[1])
        span = min(3 * DAY, self.clock.horizon / 4)
        return np.asarray(np.maximum(span / longest, 1), np.int64)

    @cached_property
    def lead_days(self) -> Counts:
        """By item; -1 where it has none and takes some time, so that its start cannot matter."""
        clock, first = self.clock, self.clock.option_start[:-1]
        options = np.arange(self.shipping)
        takes = run_seconds(clock, self.problem.scale, options, options * 0 + 1) + clock.option_wait
        least = np.minimum.reduceat(takes, first) if len(first) else first
        takes_time = totals(clock.step_item, least, self.problem.item_count) > 0
        lead_days = np.minimum(self.problem.item_lead_days, self.problem.days)
        return np.where(takes_time & (lead_days == 0), -1, lead_days)

    def _microseconds(self, minutes: Amounts) -> Counts:
        exact = -(-minutes * (60 * MICROSECONDS) // self.problem.scale)
        return np.asarray(np.minimum(exact, NEVER * 1000), np.int64)

    def _in_units(self) -> tuple[Counts, Counts]:
        """Each resource's units, 0 if it cannot run short, and each need's."""
        clock, needs = self.clock, self.clock.needs
        machine = clock.option_machine[owners(needs.start)]
        units, need_units = np.zeros(len(clock.resource_count), np.int64), needs.resource * 0
        by_resource = np.argsort(needs.resource, kind="stable")
        ends = np.searchsorted(needs.resource[by_resource], np.arange(len(units) + 1))
        for resource, (first, end) in enumerate(pairwise(ends.tolist())):
            rows, count = by_resource[first:end], clock.resource_count[resource]
            most: dict[int, int] = {}
            for user, quantity in zip(machine[rows].tolist(), needs.quantity[rows], strict=True):
                most[user] = max(most.get(user, 0), quantity)
            if sum(most.values()) > count:
                units[resource] = count // math.gcd(*set(needs.quantity[rows]))
                if units[resource] > MOST_UNITS:
                    units[resource] = MOST_UNITS
                    need_units[rows] = -(-needs.quantity[rows] * MOST_UNITS // count)
                else:
                    need_units[rows] = needs.quantity[rows] // math.gcd(*set(needs.quantity[rows]))
        return units, need_units

    def _calendars(self) -> dict[str, Any]:
        """One for each set of open times that some option's setup or run has."""
        clock, needs, spans = self.clock, self.clock.needs, self.clock.open
        edges = np.column_stack((spans.opens, spans.closes)).ravel()
        numbers: dict[bytes, int] = {}

        @cache
        def calendar(*names: int) -> int:
            own = [edges[2 * spans.start[name] : 2 * spans.start[name + 1]] for name in names]
            moments = np.unique(np.concatenate(own))
            is_open = np.all([np.searchsorted(x, moments, side="right") % 2 for x in own], axis=0)
            changes = moments[np.diff(is_open, prepend=False)]
            return numbers.setdefault(changes.tobytes(), len(numbers))

        machines = clock.option_machine.clip(0)
        alone = np.array([calendar(machine) for machine in range(self.machine_count)] or [0])
        by_phase = {DURING_SETUP: alone[machines], DURING_RUN: alone[machines]}
        names, phases = (self.machine_count + needs.resource).tolist(), needs.phases.tolist()
        for option in np.flatnonzero(np.diff(needs.start)).tolist():
            own = range(needs.start[option], needs.start[option + 1])
            for phase, chosen in by_phase.items():
                others = (names[need] for need in own if phases[need] & phase)
                chosen[option] = calendar(int(machines[option]), *others)

        distinct = [np.frombuffer(x, np.int64) for x in numbers] or [np.zeros(0, np.int64)]
        counts, flat = np.cumsum([0, *map(len, distinct)]) // 2, np.concatenate(distinct)
        self.calendars = Spans(counts, flat[::2], flat[1::2])
        stretches = np.arange((clock.horizon >> SPAN_INDEX_BITS) + 1) << SPAN_INDEX_BITS
        every = [np.append(np.frombuffer(x, np.int64), (NEVER, 4 * NEVER)) for x in numbers]
        every = every or [np.array([NEVER, 4 * NEVER])]
        first = np.cumsum([0, *map(len, every)]) // 2
        index = [
            at + np.searchsorted(x[1::2], stretches, side="right")
            for at, x in zip(first, every, strict=False)
        ]
        return {
            "index_width": len(stretches),
            "span_index": np.concatenate(index),
            "span_opens": np.concatenate(every)[::2].copy(),
            "span_closes": np.concatenate(every)[1::2].copy(),
            "option_setup_calendar": by_phase[DURING_SETUP],
            "option_run_calendar": by_phase[DURING_RUN],
        }
