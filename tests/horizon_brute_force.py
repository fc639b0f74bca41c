"""Every feasible plan of a tiny plant of several days, straight from the rules, in fractions.

The plant's items must be listed with parents before components, and an item may have one row of
released lots.
"""

from collections import Counter, defaultdict
from fractions import Fraction
from itertools import accumulate, chain, product
from math import ceil
from typing import NamedTuple

import pandas as pd


class Candidate(NamedTuple):
    value_by_tier: tuple
    shipments: tuple  # by line and day
    builds: dict  # by item and day
    lots: list  # by day, then by item, step and machine


def best_plan(plant, policy="tiers"):
    """None if the released lots do not fit."""
    return max(feasible_plans(plant, policy), key=lambda plan: plan.value_by_tier, default=None)


def feasible_plans(plant, policy="tiers"):
    """Each way to ship and to build, on the machines whose setups cost least."""
    factory, lines = (
        _Factory(plant),
        [_Line(plant, row, policy) for row in plant.orders.itertuples()],
    )
    tiers = sorted({line.tier for line in lines})
    ways_to_build = {}
    for shipments in product(*(line.ways_to_ship() for line in lines)):
        taken, earned = Counter(), dict.fromkeys(tiers, 0)
        for line, units in zip(lines, shipments, strict=True):
            earned[line.tier] += line.earns(units)
            taken.update({(line.item, day): count for day, count in enumerate(units) if count})
        if (key := frozenset(taken.items())) not in ways_to_build:
            ways_to_build[key] = list(factory.ways_to_supply(taken))
        *earlier, last = earned.values()
        for cost, builds, lots in ways_to_build[key]:
            yield Candidate((*earlier, last - cost), shipments, builds, lots)


def _splits(total, parts):
    return [split for split in product(range(total + 1), repeat=parts) if sum(split) == total]


def _day_of(plant, when):
    return (when.date() - plant.day).days


class _Line:
    def __init__(self, plant, row, policy):
        self.item, self._row, self._days = row.product, row, plant.days
        due = None if pd.isna(row.due) else _day_of(plant, row.due)
        is_due = due is not None and due < plant.days
        self._opens = min(max(due or 0, 0), plant.days - 1)
        by_percent = row.margin * plant.late_percent_per_day / 100
        self._late_cost = is_due * (by_percent if pd.isna(row.late_cost) else row.late_cost)
        priority = (True, 0) if pd.isna(row.priority) else (False, row.priority)
        self.tier = (priority, not is_due) if policy == "tiers" else ()

    def ways_to_ship(self):
        yield (0,) * self._days
        for total in range(1, self._row.quantity + 1) if self._row.margin > 0 else ():
            for units in _splits(total, self._days - self._opens):
                if next(filter(None, units)) >= self._row.min_quantity:
                    yield (0,) * self._opens + units

    def earns(self, units):
        return sum(
            count * Fraction(self._row.margin - self._late_cost * (day - self._opens))
            for day, count in enumerate(units)
        )


class _Factory:
    def __init__(self, plant):
        self._days, self._items = range(plant.days), list(plant.items.itertuples())
        self._bill, self._steps = defaultdict(list), defaultdict(dict)
        for row in plant.bom.itertuples():
            self._bill[row.parent].append((row.component, Fraction(row.quantity)))
        for row in plant.routings.itertuples():
            self._steps[row.item].setdefault(row.step, []).append(row)
        self._made = {*self._bill, *self._steps}
        self._receipts = Counter()
        for row in plant.receipts.itertuples():
            self._receipts[row.item, _day_of(plant, row.date)] += Fraction(row.quantity)
        self._released = {row.item: row for row in plant.released.itertuples()}
        self._capacity = {(row.machine, 0): row.minutes for row in plant.capacity.itertuples()}
        for row in plant.later_capacity.itertuples():
            self._capacity[row.machine, _day_of(plant, row.day)] = row.minutes
        self._arrangements = {}

    def ways_to_supply(self, taken, position=0, builds=None, cost=0):
        """Cost, builds and lots, item by item from this position on."""
        builds = builds or {}
        if position == len(self._items):
            arranged = [self._arrange(day, builds) for day in self._days]
            if None not in arranged:
                yield cost + sum(setups for setups, _ in arranged), builds, [x for _, x in arranged]
            return
        item = self._items[position]
        name, released = item.item, self._released.get(item.item)
        moves = [self._receipts[name, day] - taken[name, day] for day in self._days]
        unaided = list(accumulate(moves, initial=Fraction(item.on_hand)))[1:]
        if name not in self._made:
            if min(stock := self._with_purchases(item, unaided)) >= 0:
                held = Fraction(item.holding_cost) * sum(stock)
                yield from self.ways_to_supply(taken, position + 1, builds, cost + held)
            return
        least, lead = (
            released.lots if released else 0,
            0 if pd.isna(item.lead_days) else item.lead_days,
        )
        # With one lot fewer the stock would run out, and one more would be spare.
        for lots in _splits(max(ceil(-min(unaided) / item.lot_size), least), len(self._days)):
            arrived = [item.lot_size * sum(lots[: max(day - lead + 1, 0)]) for day in self._days]
            stock = [a + b for a, b in zip(unaided, arrived, strict=True)]
            if lots[0] < least or min(stock) < 0:
                continue
            drawn = taken.copy()
            for (component, each), day in product(self._bill[name], self._days):
                drawing = lots[day] - (released.done if released and day == 0 else 0)
                drawn[component, day] += drawing * item.lot_size * each
            held = Fraction(item.holding_cost) * sum(stock)
            yield from self.ways_to_supply(drawn, position + 1, builds | {name: lots}, cost + held)

    def _with_purchases(self, item, unaided):
        bought, stock = 0, []
        for day, level in enumerate(unaided):
            if not pd.isna(item.lead_days) and day >= item.lead_days:
                bought = max(bought, -level)
            stock.append(level + bought)
        return stock

    def _arrange(self, day, builds):
        key = day, tuple((name, lots[day]) for name, lots in builds.items())
        if key not in self._arrangements:
            steps = [ways for name, lots in key[1] for ways in self._ways_by_step(name, lots, day)]
            fitting = filter(None, (self._cost_of(day, chain(*x)) for x in product(*steps)))
            self._arrangements[key] = min(fitting, key=lambda found: found[0], default=None)
        return self._arrangements[key]

    def _ways_by_step(self, name, lots, day):
        released = self._released.get(name) if day == 0 else None
        for step, options in self._steps[name].items():
            done = released.done if released and int(step) <= int(released.step) else 0
            ways = [list(zip(options, x, strict=True)) for x in _splits(lots - done, len(options))]
            if released and step == released.step:
                on_machine = [row.machine for row in options].index(released.machine)
                ways = [way for way in ways if way[on_machine][1] >= released.lots - done]
            yield ways

    def _cost_of(self, day, runs):
        runs, load = [(row, lots) for row, lots in runs if lots], Counter()
        for row, lots in runs:
            load[row.machine] += row.setup_minutes + lots * row.minutes_per_lot
        if any(minutes > self._capacity[machine, day] for machine, minutes in load.items()):
            return None
        setups = sum(Fraction(row.setup_cost) for row, _ in runs)
        return setups, {(row.item, row.step, row.machine): lots for row, lots in runs}
