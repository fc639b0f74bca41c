"""Order by order, as finite-capacity MRP tools plan: no line's work moves for a later line.

Lines go by margin for each machine minute. Each ships as much as fits on its due day, and the rest
on the earliest later days. Work is placed backwards from there, on the latest day with room.
"""

import math
import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from benchmarks.horizon.peers.general import Found, Solve
from benchmarks.quality.peers import Effort
from pmd.model import Plan, Problem
from pmd.model.stock import receipts_by_day
from pmd.model.value import unit_earnings

PARTS_OF_A_LINE = 8  # A shipment is a multiple of this share of what is left of the line.
REPORTS = 30  # at most, within the limit


def order_by_order(problem: Problem, effort: Effort, found: Found) -> Solve:
    if problem.item_released.any():
        raise ValueError("the greedy plan takes no released lots")

    def solve() -> float:
        began, planner, reports = time.monotonic(), _Planner(problem), 1
        for line in _by_margin_per_minute(problem):
            planner.serve(line)
            if (elapsed := time.monotonic() - began) > effort.limit:
                break
            if elapsed > effort.limit * reports / REPORTS:
                reports += 1
                found(planner.schedule())
        found(planner.schedule())
        return math.inf

    return solve


def _by_margin_per_minute(problem: Problem) -> list[int]:
    options = np.diff(problem.option_start)[problem.option_step]
    per_lot = problem.as_floats(problem.option_minutes) / options
    minutes = np.bincount(problem.option_item, per_lot, problem.item_count) / problem.item_lot_size
    rows = problem.bom_parent, problem.bom_component, problem.as_floats(problem.bom_quantity)
    for parent, component, quantity in reversed(list(zip(*rows, strict=True))):
        minutes[parent] += quantity * minutes[component]
    worth = problem.line_margin / minutes[problem.line_item].clip(1e-9)
    lines = np.lexsort((problem.line_first_day, -worth))
    return list(lines[problem.line_margin[lines] > 0].tolist())


class _Planner:
    """Amounts are the problem's exact ones. A try that fails is taken back through `_journal`."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._earnings = problem, unit_earnings(problem)
        stock = problem.item_stock[:, None] + receipts_by_day(problem).cumsum(axis=1)
        self._stock, self._free = stock.tolist(), problem.capacity.tolist()
        self._lead_days = problem.item_lead_days.tolist()
        self._lot_size, self._is_made = (
            problem.item_lot_size.tolist(),
            problem.item_is_made.tolist(),
        )
        self._bill: list[list[tuple[int, int]]] = [[] for _ in self._stock]
        for row, parent in enumerate(problem.bom_parent):
            self._bill[parent].append((int(problem.bom_component[row]), problem.bom_quantity[row]))
        machines = problem.option_machine.tolist()
        options = list(
            zip(problem.option_minutes, problem.option_setup_minutes, machines, strict=True)
        )
        self._route: list[list[list[tuple[Any, ...]]]] = [[] for _ in self._stock]
        for step, item in enumerate(problem.step_item):
            numbers = range(*problem.option_start[step : step + 2])
            self._route[item].append(sorted((*options[number], number) for number in numbers))
        self._counts: dict[str, Counter[tuple[int, int]]] = {
            name: Counter() for name in ("builds", "lots", "shipments")
        }
        self._journal: list[tuple[Any, Any, Any]] = []
        self._too_many: dict[tuple[int, int], int] = {}  # units known not to fit, by item and day

    def schedule(self) -> Plan:
        schedule = Plan.empty(self._problem)
        for name, counts in self._counts.items():
            for place, count in counts.items():
                getattr(schedule, name)[place] = count
        return schedule

    def serve(self, line: int) -> None:
        problem = self._problem
        item, left = int(problem.line_item[line]), int(problem.line_quantity[line])
        least = max(1, int(problem.line_minimum[line]))
        for day in range(problem.line_first_day[line], problem.days):
            if not left or self._earnings[line, day] <= 0:
                return
            shares = range(1, PARTS_OF_A_LINE + 1)
            sizes = sorted({max(least, -(-left * share // PARTS_OF_A_LINE)) for share in shares})
            if units := _largest(sizes, partial(self._fits, item, day)):
                self._journal.clear()
                self._supply(item, units * problem.scale, day)
                self._counts["shipments"][line, day] = units
                left, least = left - units, 1

    def _fits(self, item: int, day: int, units: int) -> bool:
        if units >= self._too_many.get((item, day), units + 1):
            return False
        self._journal.clear()
        fits = self._supply(item, units * self._problem.scale, day)
        self._undo(0)
        if not fits:
            self._too_many[item, day] = units
        return fits

    def _supply(self, item: int, amount: int, day: int) -> bool:
        """Take this amount on that day, from what no other line needs, or by making it."""
        lead_days, stock = self._lead_days[item], self._stock[item]
        if not self._is_made[item]:
            # From its lead time on, whatever is lacking is bought.
            if day < lead_days and min(stock[day:lead_days]) < amount:
                return False
        elif (lacking := amount - min(stock[day:])) > 0:
            lot = self._lot_size[item] * self._problem.scale
            lots = -(-lacking // lot)
            for start in range(day - lead_days, -1, -1):
                if count := self._build(item, lots, start):
                    pieces = count * self._lot_size[item]
                    if not all(
                        self._supply(x, pieces * each, start) for x, each in self._bill[item]
                    ):
                        return False
                    self._add_stock(item, count * lot, start + lead_days)
                    lots -= count
                    if not lots:
                        break
            if lots:
                return False
        self._add_stock(item, -amount, day)
        return True

    def _build(self, item: int, most: int, day: int) -> int:
        """As many lots as fit that day: first on machines that are set up, then the quickest."""
        lots, free = self._counts["lots"], self._free

        def room(minutes: int, setup: int, machine: int, option: int) -> int:
            left = free[machine][day] - (0 if lots.get((option, day)) else setup)
            return 0 if left < minutes else min(most, left // minutes) if minutes else most

        for step in self._route[item]:
            if not (most := min(most, sum(room(*option) for option in step))):
                return 0
        before = len(self._journal)
        for step in self._route[item]:
            left = most
            for minutes, setup, machine, option in sorted(step, key=lambda x: not lots[x[3], day]):
                if count := min(left, room(minutes, setup, machine, option)):
                    taken = count * minutes + (0 if lots[option, day] else setup)
                    self._set(free[machine], day, free[machine][day] - taken)
                    self._set(lots, (option, day), lots[option, day] + count)
                    left -= count
            if left:  # Its steps share a machine.
                self._undo(before)
                return self._build(item, most // 2, day) if most > 1 else 0
        builds = self._counts["builds"]
        self._set(builds, (item, day), builds[item, day] + most)
        return most

    def _add_stock(self, item: int, amount: int, day: int) -> None:
        stock = self._stock[item]
        self._set(self._stock, item, stock[:day] + [level + amount for level in stock[day:]])

    def _set(self, table: Any, key: Any, value: Any) -> None:
        self._journal.append((table, key, table[key]))
        table[key] = value

    def _undo(self, length: int) -> None:
        while len(self._journal) > length:
            table, key, value = self._journal.pop()
            table[key] = value


def _largest(sizes: list[int], fits: Callable[[int], bool]) -> int:
    """The largest that fits, or 0. Most lines fit whole or not at all, so those are tried first."""
    if fits(sizes[-1]):
        return sizes[-1]
    if not fits(sizes[0]):
        return 0
    low, high = 0, len(sizes) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if fits(sizes[middle]) else (low, middle)
    return sizes[low]
