"""Where each late line lost its time, and what keeps each unfinished one out."""

from collections import Counter
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from pmd.explain.timetable.schedule import Schedule
from pmd.explain.timetable.waits import Waits
from pmd.model import Amounts, Counts, Plan
from pmd.model.arrays import owners, totals
from pmd.model.bills import entries_of
from pmd.model.clock import DAY, DURING_RUN, DURING_SETUP, NEVER, NOBODY
from pmd.model.empty_floor import earliest_pieces, ready_alone
from pmd.model.value import lateness_at


class Reason(NamedTuple):
    limited_by: str | None = None
    limit_name: str | None = None
    reason: str | None = None


def complete_at(schedule: Schedule, plan: Plan) -> Counts:
    """By line, or NEVER."""
    shipments, last = schedule.timetable.shipments, np.zeros(len(plan.units), np.int64)
    np.maximum.at(last, shipments.line, shipments.leaves)
    return np.where(plan.units == schedule.problem.line_quantity, last, NEVER)


class LateLines:
    def __init__(self, schedule: Schedule, waits: Waits, plan: Plan, stock: Amounts) -> None:
        self._schedule, self._waits, self._plan, self._stock = schedule, waits, plan, stock
        plant, items = schedule.plant, schedule.translation.catalogue.items
        self._holders = [*plant.capacity["machine"], *plant.resources["resource"]]
        self._items, self._kinds = items["item"].tolist(), items["kind"].tolist()
        self._order_ids = plant.orders["order_id"].tolist()
        first = schedule.served.drop_duplicates("order")
        self._line_of = dict(zip(first["order"].tolist(), first["line"].tolist(), strict=True))
        self._unfinished: dict[tuple[int, int], Reason] = {}

    def table(self) -> pd.DataFrame:
        """By line: limited_by, limit_name and reason."""
        problem, clock = self._schedule.problem, self._schedule.clock
        complete = complete_at(self._schedule, self._plan)
        reasons = [Reason()] * len(complete)
        late = np.flatnonzero(
            problem.line_is_due & (complete > clock.line_due) & (complete < NEVER)
        )
        chains = [self._chain(line) for line in late.tolist()]
        alone = self._alone(chains)
        for line, chain, ends in zip(late.tolist(), chains, alone.tolist(), strict=True):
            reasons[line] = self._why_late(line, chain, ends)
        left = problem.line_quantity - self._plan.units
        for line in np.flatnonzero(left).tolist():
            reasons[line] = self._why_unfinished(line, int(left[line]))
        return pd.DataFrame(reasons, columns=Reason._fields, dtype="str")

    def _chain(self, line: int) -> list[int]:
        """The takers that came last for each other, from the line's own to the first."""
        waits, chain = self._waits, [len(self._schedule.orders.item) + line]
        while waits.supplier[chain[-1]] >= 0 and (
            waits.supplied_at[chain[-1]] >= waits.material_at[chain[-1]]
        ):
            chain.append(int(waits.supplier[chain[-1]]))
        return chain

    def _alone(self, chains: list[list[int]]) -> Counts:
        """When each chain's work would end on an empty floor with all its materials there."""
        schedule, orders = self._schedule, self._schedule.orders
        ends = np.full(len(chains), schedule.clock.now)
        for depth in range(1, max(map(len, chains), default=0)):
            going = [at for at, chain in enumerate(chains) if len(chain) > depth]
            order = np.array([chains[at][-depth] for at in going], np.int64)
            ends[going] = ready_alone(
                schedule.problem,
                orders.item[order],
                orders.lots[order],
                ends[going],
                orders.step_count[order],
            )
        return ends

    def _why_late(self, line: int, chain: list[int], alone: int) -> Reason:
        schedule, waits, clock = self._schedule, self._waits, self._schedule.clock
        operations = entries_of(schedule.timetable.operation_start, np.array(chain[1:], np.int64))[
            0
        ]
        lost: Counter[int] = Counter()
        for operation in operations[waits.holder[operations] >= 0].tolist():
            lost[waits.holder[operation]] += waits.seconds[operation]
        holder, longest = max(lost.items(), key=lambda pair: pair[1], default=(NOBODY, 0))
        material, arrives = waits.material[chain[-1]], waits.material_at[chain[-1]]
        short_by = alone - clock.line_due[line]
        if arrives - clock.now > max(longest, short_by, 0):
            name, day = self._items[material], schedule.plant.day + pd.Timedelta(seconds=arrives)
            text = f"waited {_duration(arrives - clock.now)} for {name}, which arrives on {day}"
            return Reason(self._label(material), name, text)
        waited = ""
        if longest:
            own = operations[waits.holder[operations] == holder]
            ahead = waits.ahead_of(own[waits.seconds[own].argmax()])
            names = dict.fromkeys(self._name_of(schedule.order[x]) for x in ahead)
            names.pop(self._order_ids[line], None)
            behind = f", behind {' and '.join(list(names)[:2])}" if names else ""
            waited = f"waited {_duration(longest)} for {self._holders[holder]}{behind}"
        if short_by > 0:
            text = f"even on an empty floor it would be {_duration(short_by)} late"
            return Reason("route", None, text + f"; it also {waited}" * bool(waited))
        if not waited:
            return Reason("route", None, "its steps, setups and firm dates take until then")
        return Reason(self._kind_of(holder), self._holders[holder], waited)

    def _why_unfinished(self, line: int, units: int) -> Reason:
        problem = self._schedule.problem
        if problem.line_margin[line] <= 0:
            return Reason("margin", None, "it earns no margin")
        key = int(problem.line_item[line]), units
        if key not in self._unfinished:
            self._unfinished[key] = self._what_lacks(*key)
        soonest, lines = self._earliest[[key[0]]], np.array([line])
        if (
            soonest[0] < NEVER
            and lateness_at(problem, lines, soonest)[0] >= problem.line_margin[line]
        ):
            return Reason(
                "route", None, "lateness would take all its margin, even on an empty floor"
            )
        return self._unfinished[key]

    def _what_lacks(self, product: int, units: int) -> Reason:
        """Go down the bill for what the stock that is left at the end does not cover."""
        problem, clock = self._schedule.problem, self._schedule.clock
        needs, made, late = {product: units * problem.scale}, [], NOBODY
        while needs:
            item = min(needs)  # Parents are numbered before their components.
            lacking = needs.pop(item) - self._stock[item, -1]
            if lacking > 0 and problem.item_is_made[item]:
                made.append(item)
                size = int(problem.item_lot_size[item])
                pieces = -(-lacking // (size * problem.scale)) * size
                for row in range(*problem.bom_start[item : item + 2]):
                    component = int(problem.bom_component[row])
                    needs[component] = needs.get(component, 0) + pieces * problem.bom_quantity[row]
            elif lacking > 0 and problem.item_lead_days[item] >= problem.days:
                text = (
                    f"there is too little {self._items[item]}, and no more can come in the horizon"
                )
                return Reason(self._label(item), self._items[item], text)
            elif lacking > 0 and (
                late < 0 or problem.item_lead_days[item] > problem.item_lead_days[late]
            ):
                late = item
        steps, _ = entries_of(clock.step_start, np.array(made, np.int64))
        share, holder = self._busiest
        step = steps[share[steps].argmax()] if len(steps) else NOBODY
        load = share[step] if len(steps) else 0
        if late >= 0 and problem.item_lead_days[late] / problem.days > load:
            text = f"more {self._items[late]} takes {problem.item_lead_days[late]} days to come"
            return Reason(self._label(late), self._items[late], text)
        if load <= 0 or (self._earliest[product] >= clock.horizon and load < 1):
            return Reason("route", None, "its steps and lead days do not end within the horizon")
        name = self._holders[holder[step]]
        text = f"no room for it on {name}, which is busy {load:.0%} of its open time"
        return Reason(self._kind_of(holder[step]), name, text)

    @cached_property
    def _earliest(self) -> Counts:
        return earliest_pieces(self._schedule.problem)

    @cached_property
    def _busiest(self) -> tuple[np.ndarray, Counts]:
        """By step: the busy share of the busiest holder of its least busy option, and which."""
        schedule, clock, problem = self._schedule, self._schedule.clock, self._schedule.problem
        needs, machines, option = clock.needs, problem.machine_count, owners(clock.needs.start)
        setup, run = (
            totals(schedule.operations.option, x, len(clock.option_machine))
            for x in schedule.seconds
        )
        held = setup[option] * (needs.phases & DURING_SETUP > 0)
        held += run[option] * (needs.phases & DURING_RUN > 0)
        held = held * np.asarray(needs.quantity / clock.resource_count[needs.resource], np.float64)
        count = len(clock.open.start) - 1
        busy = totals(clock.option_machine, (setup + run) * 1.0, count + 1)[:-1]
        busy += totals(machines + needs.resource, held, count)
        lengths = (clock.open.closes - clock.open.opens.clip(clock.now)).clip(0)
        open_time = totals(owners(clock.open.start), lengths, count)
        share = np.append(np.where(open_time > 0, busy / open_time.clip(1), 1).clip(1e-9, 1), 0)
        holder = clock.option_machine.copy()
        for row in np.argsort(share[machines + needs.resource]).tolist():
            if share[machines + needs.resource[row]] > share[holder[option[row]]]:
                holder[option[row]] = machines + needs.resource[row]
        best = np.lexsort((share[holder], clock.option_step))[clock.option_start[:-1]]
        return share[holder[best]], holder[best]

    def _name_of(self, order: int) -> str:
        line = self._line_of.get(order)
        return str(self._schedule.orders.name[order] if line is None else self._order_ids[line])

    def _label(self, item: int) -> str:
        return "material" if self._kinds[item] == "material" else "part"

    def _kind_of(self, holder: int) -> str:
        return "machine" if holder < self._schedule.problem.machine_count else "resource"


def _duration(seconds: int) -> str:
    if seconds >= 3 * DAY:
        return f"{seconds / DAY:.0f} days"
    return f"{seconds / 3600:.0f} h" if seconds >= 5400 else f"{max(1, seconds / 60):.0f} min"
