"""The machine time that a schedule leaves over, and where more lots would fit into it."""

from bisect import bisect_right
from typing import NamedTuple

from pmd.model.capacity import machine_load
from pmd.model.placing import Option as DayOption
from pmd.model.plan import Plan
from pmd.model.problem import Problem


class Option(NamedTuple):
    number: int
    machine: int
    minutes: int
    setups: list[int]  # by day; 0 where it runs already
    setup_costs: list[float]
    cycle_lots: int
    spare_lots: list[int]  # by day, the room in its last cycle

    def minutes_for(self, lots: int, day: int) -> int:
        """Of so many more lots."""
        cycles = -((self.spare_lots[day] - lots) // self.cycle_lots)
        return self.setups[day] + cycles * self.minutes


class Booking(NamedTuple):
    """What a trial has added to the schedule."""

    minutes: dict[tuple[int, int], int]  # by machine and day
    setup_costs: list[float]


class FreeTime:
    def __init__(self, problem: Problem, schedule: Plan) -> None:
        self._problem, self.lots = problem, schedule.lots
        self.minutes: list[list[int]] = (
            problem.capacity - machine_load(problem, schedule)
        ).tolist()
        self._routes: dict[int, list[list[Option]]] = {}
        self._routes_today: dict[int, list[tuple[DayOption, ...]]] = {}
        self._open_days: dict[int, list[int]] = {}

    def route(self, item: int) -> list[list[Option]]:
        if item not in self._routes:
            problem = self._problem
            ends = problem.option_start[problem.step_start[item] : problem.step_start[item + 1] + 1]
            self._routes[item] = [
                [self._option(number) for number in range(first, end)]
                for first, end in zip(ends[:-1].tolist(), ends[1:].tolist(), strict=True)
            ]
        return self._routes[item]

    def route_today(self, item: int) -> list[tuple[DayOption, ...]]:
        """Each step's options on the first day, the quickest first."""
        if item not in self._routes_today:
            self._routes_today[item] = [
                tuple(sorted(DayOption(x.minutes, x.machine, x.number, x.setups[0]) for x in step))
                for step in self.route(item)
            ]
        return self._routes_today[item]

    def book(self, item: int, lots: int, last_day: int, booking: Booking) -> int | None:
        """Add lots as late as they fit. Returns the first day taken, or None for no room."""
        days = self._days_with_room(item)
        for day in reversed(days[: bisect_right(days, last_day)]):
            if self._book_day(item, lots, day, booking):
                return day
            trying = lots - 1
            for step in self.route(item) if trying else ():
                trying = min(trying, sum(self.room(x, day, trying, booking) for x in step))
            # Steps that share a machine may not all fit.
            while trying and not self._book_day(item, trying, day, booking):
                trying -= max(1, trying // 8)
            lots -= trying
        return None

    def room(self, option: Option, day: int, most: int, booking: Booking) -> int:
        """How many of so many lots it could run."""
        left = self.minutes[option.machine][day] - option.setups[day]
        left -= booking.minutes.get((option.machine, day), 0)
        if left < 0 or not option.minutes:
            return 0 if left < 0 else most
        return min(most, option.spare_lots[day] + left // option.minutes * option.cycle_lots)

    def _book_day(self, item: int, lots: int, day: int, booking: Booking) -> bool:
        added: list[tuple[Option, int]] = []
        for step in self.route(item):
            left = lots
            for option in step:
                if taken := self.room(option, day, left, booking):
                    minutes, key = option.minutes_for(taken, day), (option.machine, day)
                    booking.minutes[key] = booking.minutes.get(key, 0) + minutes
                    added.append((option, minutes))
                    if not (left := left - taken):
                        break
            else:
                for option, minutes in added:
                    booking.minutes[option.machine, day] -= minutes
                return False
        booking.setup_costs.extend(option.setup_costs[day] for option, _ in added)
        return True

    def _days_with_room(self, item: int) -> list[int]:
        """For one lot."""
        if item not in self._open_days:
            days, free = list(range(self._problem.days)), self.minutes
            for step in self.route(item):
                fitting = {
                    day
                    for x in step
                    for day in days
                    if free[x.machine][day] >= x.minutes_for(1, day)
                }
                days = [day for day in days if day in fitting]
            self._open_days[item] = days
        return self._open_days[item]

    def _option(self, number: int) -> Option:
        problem, running = self._problem, self.lots[number].tolist()
        setup, cost = problem.option_setup_minutes[number], float(problem.option_setup_cost[number])
        cycle_lots = int(problem.option_cycle_lots[number])
        return Option(
            number,
            int(problem.option_machine[number]),
            problem.option_minutes[number],
            [0 if lots else setup for lots in running],
            [0 if lots else cost for lots in running],
            cycle_lots,
            [-lots % cycle_lots for lots in running],
        )
