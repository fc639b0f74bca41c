"""A timetable's true totals, added up afresh from its work orders, operations and shipments."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

import pandas as pd

from pmd.domain.result import Result
from pmd.verify.choices import Choices
from pmd.verify.plant_facts import Amount, Key, Operation, Times, rows
from pmd.verify.recount import MADE, RECEIVED, SHIPPED, USED, Recount
from pmd.verify.timetable.clock_facts import DAY, ClockFacts


@dataclass
class Run:
    """An operation. Its moments are None beyond the horizon."""

    work_order: str
    operation: Operation
    lots: int
    sequence: int
    setup_at: int
    starts: int
    ends: int | None
    times: Times
    setup_seconds: int = 0
    run_seconds: int = 0  # that it needs

    def __str__(self) -> str:
        return f"{self.work_order} step {self.operation[1]}"


@dataclass
class Order:
    name: str
    key: Key
    lots: int
    pieces: int
    status: str
    starts: int | None
    ready: int | None
    runs: list[Run] = field(default_factory=list)
    drawing: int = 0
    lead_days: int = 0

    @property
    def day(self) -> int:
        """Whose bill and routing it follows."""
        return (self.starts or 0) // DAY

    @property
    def arrives_on(self) -> int:
        assert self.starts is not None and self.ready is not None
        return max(self.starts // DAY + self.lead_days, (self.ready - 1) // DAY)


class Move(NamedTuple):
    """They sort as they happen: a day's end before the next day's start, and arrivals first."""

    moment: int
    day: int
    kind: int
    amount: Amount


class TimetableRecount(Recount):
    """Trusts only the names, lots and times of work_orders, operations and schedule_shipments."""

    def __init__(self, clock: ClockFacts, result: Result, shipments: pd.DataFrame) -> None:
        self.clock, self.facts, self.shipments = clock, clock.facts, shipments
        self.choices, self.orders = Choices(self.facts, result), self._orders(result)
        self.fixed = set(result.operations["work_order"][result.operations["fixed"].notna()])
        self.queues: defaultdict[str, list[Run]] = defaultdict(list)
        runs = (run for order in self.orders.values() for run in order.runs)
        for run in sorted((x for x in runs if x.starts is not None), key=lambda x: x.sequence):
            self.queues[run.operation[2]].append(run)
        self.queues.pop("", None)
        self.setup_cost = Fraction(0)
        self.builds, self.lots, self.done = Counter(), Counter(), self.facts.done_by_step()
        self.load, self.setups = defaultdict(int), defaultdict(int)
        self._built: dict[tuple[int, Key], tuple[int, int]] = {}
        self._seconds: defaultdict[tuple[int, Operation], list[int]] = defaultdict(lambda: [0, 0])
        self._count_orders()
        for machine, queue in self.queues.items():
            self._count_queue(machine, queue)
        for minutes in self.load, self.setups:
            minutes |= {key: Fraction(seconds, 60) for key, seconds in minutes.items()}
        self.moves = self._moves_in_time()
        self.stock = self._stock_days()

    def built(self, day: int, key: Key) -> tuple[int, int]:
        return self._built[day, key]

    def run_minutes(self, day: int, operation: Operation) -> tuple[Amount, Amount]:
        setup, run = self._seconds[day, operation]
        return Fraction(setup, 60), Fraction(setup + run, 60)

    def setup_costs(self) -> Fraction:
        return self.setup_cost

    def pieces_drawing(self, key: Key, lacking: Amount) -> int:
        firm = self._firm.get(key, ())
        lots = max(
            0,
            -(-math.ceil(lacking - sum(x.pieces for x in firm)) // self.facts.items[key].lot_size),
        )
        return lots * self.facts.items[key].lot_size + sum(x.drawing for x in firm)

    def drawing(self, key: Key, day: int, work_order: str) -> int:
        order = self.orders.get(work_order)
        return order.drawing if order and (order.key, order.day) == (key, day) else 0

    def levels_from(self, key: Key, day: int, work_order: str) -> list[tuple[int, Amount]]:
        starts = self.orders[work_order].starts if work_order in self.orders else None
        level, levels = self.facts.items[key].on_hand, []
        for move in self.moves[key]:
            level += move.amount if move.kind < USED else -move.amount
            if (move.moment, move.day, move.kind) >= (starts or 0, day, USED):
                levels.append((move.day, level - self.choices.aside_by(key, move.day)))
        return levels + super().levels_from(key, day, work_order)

    def phases(self, run: Run) -> Iterator[tuple[str, int, int, int, dict[str, Fraction]]]:
        """Its setup and its run: name, start, end, the seconds needed, and the resources held."""
        ends = self.clock.end if run.ends is None else run.ends
        for during, first, last, seconds in (
            ("setup", run.setup_at, run.starts, run.setup_seconds),
            ("run", run.starts, ends, run.run_seconds),
        ):
            yield during, first, last, seconds, self.clock.needs(*run.operation, during)

    def _orders(self, result: Result) -> dict[str, Order]:
        clock, table, orders = self.clock, result.work_orders, {}
        times = (clock.moments(table[x]) for x in ("starts_at", "ready_at"))
        cells = rows(table, "work_order", "item", "kind", "lots", "pieces", "status")
        for (name, item, kind, *figures), starts, ready in zip(cells, *times, strict=True):
            orders[name] = Order(name, (item, kind), *figures, starts, ready)  # type: ignore[call-arg]
        table = result.operations.fillna({"machine": ""})
        times = (clock.moments(table[x]) for x in ("setup_at", "starts_at", "ends_at"))
        cells = rows(table, "work_order", "item", "step", "machine", "lots", "sequence")
        for (name, item, step, machine, *figures), *moments in zip(cells, *times, strict=True):
            own = self.facts.times_on((item, step, machine), orders[name].day)
            orders[name].runs.append(Run(name, (item, step, machine), *figures, *moments, own))  # type: ignore[call-arg]
        return orders

    def _count_orders(self) -> None:
        self._firm: defaultdict[Key, list[Order]] = defaultdict(list)
        for order in self.orders.values():
            given = self.clock.open_orders.get(order.name)
            has_begun = order.status != "proposed" and len(order.runs) < len(
                self.facts.route(order.key, order.day)
            )
            order.drawing = given.drawing if given else order.pieces * (not has_begun)
            if not (given.is_under_way if given else has_begun):
                order.lead_days = self.facts.items[order.key].lead_days or 0
            if order.status != "proposed":
                self._firm[order.key].append(order)
            if order.starts is not None:
                key = order.starts // DAY, order.key
                pieces, day = self._built.get(key, (0, 0))
                arrives = self.facts.days if order.ready is None else order.arrives_on
                self._built[key] = pieces + order.pieces, max(day, arrives)
                self.builds[key] += order.lots

    def _count_queue(self, machine: str, queue: list[Run]) -> None:
        clock = self.clock
        last: tuple[str | None, str | None] = clock.set_up_for.get(machine), None
        running = clock.facts.plant.progress
        for name, step in (
            rows(
                running[running["running"] & (running["machine"] == machine)], "work_order", "step"
            )
            if len(running)
            else ()
        ):
            if step in clock.open_orders[name].left:
                last = clock.open_orders[name].item, step
        for run in queue:
            item, step, _ = run.operation
            times = run.times
            if last not in ((item, step), (item, None)):
                minutes, cost = clock.changeover(machine, last[0], item) if last[0] else (0, 0)
                run.setup_seconds = math.ceil((minutes + Fraction(times.setup_minutes)) * 60)
                self.setup_cost += cost + Fraction(times.setup_cost)
            cycles = -(-run.lots // (times.lots_per_cycle or 1))
            run.run_seconds, last = math.ceil(cycles * times.minutes_per_lot * 60), (item, step)
            self.lots[run.starts // DAY, run.operation] += run.lots
            for at, (during, first, ends, _, needs) in enumerate(self.phases(run)):
                for day in range(first // DAY, -(-ends // DAY)):
                    span = max(first, day * DAY), min(ends, (day + 1) * DAY)
                    seconds = clock.worked((machine, *needs), *span)
                    self._seconds[run.starts // DAY, run.operation][at] += seconds
                    self.load[day, machine] += seconds
                    self.setups[day, machine] += seconds * (during == "setup")

    def _moves_in_time(self) -> dict[Key, list[Move]]:
        facts = self.facts
        moves: dict[Key, list[Move]] = {key: [] for key in facts.items}
        for key, day, quantity in facts.receipts:
            moves[key].append(Move(day * DAY, day, RECEIVED, quantity))
        for order in self.orders.values():
            if order.ready is not None:
                moves[order.key].append(Move(order.ready, order.arrives_on, MADE, order.pieces))
            if order.starts is not None and order.drawing:
                for key, amount in self.choices.drawn(
                    order.key, order.day, order.drawing, order.name
                ):
                    moves[key].append(Move(order.starts, order.day, USED, amount))
        sold = rows(self.shipments, "product", "day", "units")
        for (name, day, units), at in zip(
            sold, self.clock.moments(self.shipments["ships_at"]), strict=True
        ):
            moves[facts.sold_as[name]].append(Move(at, day, SHIPPED, units))
        return {key: sorted(own) for key, own in moves.items()}

    def _moves(self) -> dict[Key, defaultdict[int, list[Amount]]]:
        by_day = {key: defaultdict(lambda: [0] * 4, {0: [0] * 4}) for key in self.moves}
        for key, moves in self.moves.items():
            for move in moves:
                by_day[key][move.day][move.kind] += move.amount
        return by_day
