"""What stands between a schedule and more units by a day, while its lots stay where they are."""

from collections.abc import Iterator
from heapq import heappop, heappush
from typing import Literal, NamedTuple

from pmd.model.arrays import Amounts, Floats
from pmd.model.conflicts import SEVERAL, conflicts
from pmd.model.free_time import Booking, FreeTime, Option
from pmd.model.placing import Allowance, Work, place
from pmd.model.plan import Plan
from pmd.model.problem import Problem
from pmd.model.validity import bill_spans


class Request(NamedTuple):
    item: int
    units: int
    day: int
    until: int
    """The last day on which the units are extra. Those that only ship sooner come back after it."""


class Blocker(NamedTuple):
    kind: Literal["machine", "bought", "lead time"]
    number: int  # of the machine, else of the item
    option: int  # that has no room, or `SEVERAL`
    needed: int
    free: int
    alone: bool = True
    """Whether it blocks one step or one parent even if no other takes anything."""
    parent: int = SEVERAL  # the one item that draws it


class _Need(NamedTuple):
    day: int
    until: int
    quantity: int
    days_lost: int
    """By which full machines higher up in the bill have brought the need forward."""
    lost_on: tuple[int, int, int] | None  # the item, its lots and the day that it wanted
    parent: int = SEVERAL
    largest: int = 0  # of the parents' needs


class BlockerFinder:
    def __init__(
        self, problem: Problem, schedule: Plan, stock: Amounts, machine_prices: Floats
    ) -> None:
        self._problem, self._free = problem, FreeTime(problem, schedule)
        self._stock: list[list[int]] = stock.tolist()
        self._is_made: list[bool] = problem.item_is_made.tolist()
        self._lead_days: list[int] = problem.item_lead_days.tolist()
        self._lot_size: list[int] = problem.item_lot_size.tolist()
        self._bom_start: list[int] = problem.bom_start.tolist()
        bom = problem.bom_component.tolist(), problem.bom_quantity, *bill_spans(problem).T.tolist()
        self._bom = list(zip(*bom, strict=True))
        self._works_by: list[list[bool]] = (problem.capacity.cumsum(axis=1) > 0).tolist()
        self._free_today = [minutes[0] for minutes in self._free.minutes]
        self._allowance = Allowance.for_plant(len(problem.option_machine))
        self._price_by: list[list[float]] = machine_prices.cumsum(axis=1).tolist()

    def blockers(self, request: Request, booking: Booking) -> Iterator[Blocker]:
        """From the top of the bill down. If there are none, `booking` has the new setups' costs.

        Lots for the first day have no other day to go to, so all of them are packed together.
        """
        quantity = request.units * self._problem.scale
        needs = {
            request.item: _Need(request.day, request.until, quantity, 0, None, SEVERAL, quantity)
        }
        waiting, first_day = [request.item], []
        while waiting:  # Parents have the lower numbers, so each item comes up once.
            item = heappop(waiting)
            need = needs[item]
            spare, lead_days = self._spare(item, need.day, need.until), self._lead_days[item]
            if spare >= need.quantity:
                continue
            if need.day < lead_days:
                yield self._too_soon(item, need, spare)
            elif self._is_made[item]:
                lots = -((spare - need.quantity) // (self._lot_size[item] * self._problem.scale))
                wanted = need.day - lead_days
                options = (x for step in self._free.route(item) for x in step)
                if request.day == 0 and all(x.cycle_lots == 1 for x in options):
                    first_day += [Work(lots, x) for x in self._free.route_today(item)]
                    day: int | None = 0
                else:
                    day = self._free.book(item, lots, wanted, booking)
                if day is None:
                    yield self._full_machine(item, lots, wanted, booking)
                    day = wanted
                lost_on = (item, lots, wanted) if day < wanted else need.lost_on
                is_extra = need.until == self._problem.days - 1
                until = need.until if is_extra else need.until - lead_days
                drawn = _Need(day, until, 0, need.days_lost + wanted - day, lost_on)
                self._draw(item, lots * self._lot_size[item], drawn, needs, waiting)
        yield from self._packed(first_day, booking)

    def _packed(self, steps: list[Work], booking: Booking) -> Iterator[Blocker]:
        free, costs = self._free_today, self._problem.option_setup_cost
        found = list(conflicts(steps, free, self._allowance))
        for machine, option, needed, alone in found:
            yield Blocker("machine", machine, option, needed, free[machine], alone)
        if not found and costs.any():
            placed = {x.number for x, _ in place(steps, free, self._allowance) or []}
            booking.setup_costs.extend(costs[x] for x in placed if not self._free.lots[x, 0])

    def _draw(
        self, item: int, pieces: int, drawn: _Need, needs: dict[int, _Need], waiting: list[int]
    ) -> None:
        rows = self._bom[self._bom_start[item] : self._bom_start[item + 1]]
        for component, each, first_day, end_day in rows:
            if not first_day <= drawn.day < end_day:
                continue
            more = pieces * each
            if (other := needs.get(component)) is None:
                heappush(waiting, component)
                needs[component] = _Need(drawn.day, drawn.until, more, *drawn[3:5], item, more)
            else:
                needs[component] = (drawn if drawn.day < other.day else other)._replace(
                    until=max(drawn.until, other.until),
                    quantity=other.quantity + more,
                    parent=SEVERAL,
                    largest=max(more, other.largest),
                )

    def _spare(self, item: int, day: int, until: int) -> int:
        if not self._is_made[item]:  # From its lead time on, what is taken can be bought again.
            until = max(day, min(until, self._lead_days[item] - 1))
        return min(self._stock[item][day : until + 1])

    def _too_soon(self, item: int, need: _Need, spare: int) -> Blocker:
        """The item is not to blame if it could be there by the day that its parent wanted."""
        day = need.day + need.days_lost
        if need.lost_on and (
            day >= self._lead_days[item] or self._spare(item, day, need.until) >= need.quantity
        ):
            parent, lots, wanted = need.lost_on
            return self._full_machine(parent, lots, wanted, Booking({}, []), first_day=wanted)
        kind: Literal["lead time", "bought"] = "lead time" if self._is_made[item] else "bought"
        return Blocker(kind, item, SEVERAL, need.quantity, spare, need.largest > spare, need.parent)

    def _full_machine(
        self, item: int, lots: int, day: int, booking: Booking, first_day: int = 0
    ) -> Blocker:
        """Of the step with the least room, the dearest machine that works at all."""
        free, days = self._free, range(first_day, day + 1)

        def room(step: list[Option]) -> tuple[int, float]:
            fitting = sum(free.room(x, when, lots, booking) for x in step for when in days)
            return fitting, -max(self._price_by[x.machine][day] for x in step)

        option = max(
            min(free.route(item), key=room),
            key=lambda x: (self._works_by[x.machine][day], self._price_by[x.machine][day]),
        )
        left = free.minutes[option.machine][day]
        needed = option.minutes_for(lots, day) + booking.minutes.get((option.machine, day), 0)
        return Blocker("machine", option.machine, option.number, needed, left)
