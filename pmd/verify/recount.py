"""A plan's true totals, added up afresh from its builds, lots and shipments."""

import math
from collections import Counter, defaultdict
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import pandas as pd

from pmd.domain.result import Result
from pmd.verify.choices import Choices
from pmd.verify.plant_facts import Amount, Item, Key, Operation, PlantFacts, rows

RECEIVED, MADE, USED, SHIPPED = range(4)


class StockDay(NamedTuple):
    received: Amount  # all that arrives
    made: Amount
    bought: Amount
    used: Amount
    shipped: Amount
    stock: Amount


class Recount:
    """Trusts only the `lots` of schedule_builds and schedule_lots, the `units` shipped, and
    what `Choices` trusts."""

    def __init__(self, facts: PlantFacts, result: Result, shipments: pd.DataFrame) -> None:
        self.choices = Choices(facts, result)
        self.facts, self.shipments = facts, shipments
        """`shipments` has day as a number, units, and `row`, the line's in the orders."""
        builds = rows(facts.numbered(result.schedule_builds, "day"), "day", "item", "kind", "lots")
        self.builds: Counter[tuple[int, Key]] = Counter()
        for day, name, kind, lots in builds:
            self.builds[day, (name, kind)] += lots

        runs = facts.numbered(result.schedule_lots, "day")
        self.lots: Counter[tuple[int, Operation]] = Counter()
        for day, item, step, machine, lots in rows(runs, "day", "item", "step", "machine", "lots"):
            self.lots[day, (item, step, machine)] += lots
        self.load: defaultdict[tuple[int, str], Amount] = defaultdict(int)
        self.setups: defaultdict[tuple[int, str], Amount] = defaultdict(int)
        for (day, operation), lots in self.lots.items():
            self.load[day, operation[2]] += self.minutes(day, operation, lots)
            self.setups[day, operation[2]] += facts.times_on(operation, day).setup_minutes

        self.done = facts.done_by_step()
        self.stock = self._stock_days()
        """By item: the first day, and each on which something moves, in order."""

    def minutes(self, day: int, operation: Operation, lots: int) -> Amount:
        times = self.facts.times_on(operation, day)
        cycles = -(-lots // (times.lots_per_cycle or 1))
        return times.setup_minutes + cycles * times.minutes_per_lot

    def run_minutes(self, day: int, operation: Operation) -> tuple[Amount, Amount]:
        """Of the setup, and with the run."""
        setup = self.facts.times_on(operation, day).setup_minutes
        return setup, self.minutes(day, operation, self.lots[day, operation])

    def built(self, day: int, key: Key) -> tuple[int, int]:
        """The pieces, and the day on which they are ready."""
        item = self.facts.items[key]
        return self.builds[day, key] * item.lot_size, day + (item.lead_days or 0)

    def pieces_drawing(self, key: Key, lacking: Amount) -> int:
        """Those that draw components, if all that is released or lacking is made."""
        size = self.facts.items[key].lot_size
        lots = max(-(-math.ceil(lacking) // size), self.facts.released_lots[key])
        return (lots - self.under_way(key)) * size

    def drawing(self, key: Key, day: int, work_order: str) -> int:
        """The pieces of that day, or of that work order, that draw components."""
        return (self.builds[day, key] - (0 if day else self.under_way(key))) * self.facts.items[
            key
        ].lot_size

    def levels_from(self, key: Key, day: int, work_order: str) -> list[tuple[int, Amount]]:
        """Days and an item's stock less what is set aside, from that draw on."""
        days = self.stock[key]
        since = max(x for x in days if x <= day)
        return [
            (max(x, day), y.stock - self.choices.aside_by(key, max(x, day)))
            for x, y in days.items()
            if x >= since
        ]

    def setup_costs(self) -> Fraction:
        return Fraction(sum(self.facts.times_on(x, day).setup_cost for day, x in self.lots))

    def under_way(self, key: Key) -> int:
        steps = self.facts.steps.get(key)
        return self.done[key[0], steps[0]] if steps else 0

    def costs(self) -> Fraction:
        """Of setups and of holding stock."""
        facts, total = self.facts, self.setup_costs()
        for key, item in facts.items.items():
            if item.holding_cost:
                days = self.stock[key]
                ends = [*list(days)[1:], facts.days]
                held = sum(days[a].stock * (b - a) for a, b in zip(days, ends, strict=True))
                total += Fraction(item.holding_cost) * Fraction(held)
        return total

    def _stock_days(self) -> dict[Key, dict[int, StockDay]]:
        facts, stock = self.facts, {}
        for key, moves in self._moves().items():
            item, days = facts.items[key], {}
            level = item.on_hand
            bought_from = None if key in facts.made else item.lead_days
            if item.safety_stock and bought_from is not None:
                moves.setdefault(bought_from, _no_moves())
            for day in self.choices.set_aside.get(key, ()):
                moves.setdefault(day, _no_moves())
            for day in sorted(day for day in moves if day < facts.days):
                received, made, used, shipped = moves[day]
                level += received + made - used - shipped
                bought = 0
                if bought_from is not None and day >= bought_from:
                    bought = _purchase(
                        item, item.safety_stock + self.choices.aside_by(key, day) - level
                    )
                level += bought
                days[day] = StockDay(received + made + bought, made, bought, used, shipped, level)
            stock[key] = days
        return stock

    def _moves(self) -> dict[Key, defaultdict[int, list[Amount]]]:
        facts = self.facts
        moves = {key: defaultdict(_no_moves, {0: _no_moves()}) for key in facts.items}
        for key, day, quantity in facts.receipts:
            moves[key][day][RECEIVED] += quantity
        for (day, key), lots in self.builds.items():
            item = facts.items[key]
            moves[key][day + (item.lead_days or 0)][MADE] += lots * item.lot_size
            if pieces := (lots - (0 if day else self.under_way(key))) * item.lot_size:
                for component, amount in self.choices.drawn(key, day, pieces):
                    moves[component][day][USED] += amount
        product = facts.plant.orders["product"].to_numpy()[self.shipments["row"]]
        sold = self.shipments.assign(product=product).groupby(["product", "day"], as_index=False)
        for name, day, units in rows(sold[["units"]].sum(), "product", "day", "units"):
            moves[facts.sold_as[name]][day][SHIPPED] += units
        return moves


def _purchase(item: Item, lacking: Amount) -> Amount:
    if lacking <= 0:
        return 0
    least, multiple = max(lacking, item.min_purchase), item.purchase_multiple
    return math.ceil(Fraction(least) / Fraction(multiple)) * multiple if multiple else least


def exact_sum(prices: pd.Series, counts: pd.Series) -> Amount:
    """Of price x count. The two are paired by position."""
    each, number = prices.to_numpy(object), counts.to_numpy(np.int64)
    return (each[number != 0] * number[number != 0].astype(object)).sum()


def _no_moves() -> list[Amount]:
    return [0, 0, 0, 0]
