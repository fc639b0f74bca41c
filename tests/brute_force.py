"""Every feasible plan of a tiny plant, straight from the rules, in fractions.

A plan here is the units of each order line. It is feasible if its lots fit in any way at all.
"""

from collections import Counter, defaultdict
from fractions import Fraction
from functools import cache
from itertools import product
from math import ceil

import pandas as pd


def feasible_units(plant):
    """Each feasible plan, as a tuple by line. There is none if the released lots do not fit."""
    lines = list(plant.orders.itertuples())
    choices = [
        [0, *range(max(1, line.min_quantity), line.quantity + 1)] if line.margin > 0 else [0]
        for line in lines
    ]
    shop = Shop(plant)

    @cache
    def can_run(lots):
        return shop.can_run(dict(lots))

    def is_feasible(units):
        return not shop.sold_out(units) and can_run(tuple(shop.lots_needed(units).items()))

    return list(filter(is_feasible, product(*choices)))


def throughputs_by_tier(plant, plans, policy="tiers"):
    """For each plan, what each tier earns, first tier first."""
    tiers = defaultdict(dict)  # tier -> line -> margin
    for line in plant.orders.itertuples():
        unranked = pd.isna(line.priority)
        is_due = not pd.isna(line.due) and line.due.date() <= plant.day
        tier = (unranked, 0 if unranked else line.priority, not is_due) if policy == "tiers" else ()
        tiers[tier][line.Index] = Fraction(line.margin)
    return [
        tuple(
            sum(margin * int(units[line]) for line, margin in tiers[tier].items())
            for tier in sorted(tiers)
        )
        for units in plans
    ]


def throughput_by_tier(plant, units, policy="tiers"):
    return throughputs_by_tier(plant, [units], policy)[0]


def best_by_tier(plant, policy="tiers"):
    """The lexicographic optimum, or None if the released lots do not fit."""
    return max(throughputs_by_tier(plant, feasible_units(plant), policy), default=None)


def _rows(table):
    return list(table.itertuples(index=False, name=None))


class Shop:
    """A plant's tables as dictionaries. A resource is ("machine" or "material", its name)."""

    def __init__(self, plant):
        self.line_products = list(plant.orders["product"])
        self.finished = dict(_rows(plant.products[["product", "on_hand"]]))
        self.lot_size = dict(_rows(plant.parts[["part", "lot_size"]]))
        self.stock = {row.part: Fraction(row.on_hand) for row in plant.parts.itertuples()}
        self.bom = [
            (row.product, row.part, Fraction(row.quantity)) for row in plant.bom.itertuples()
        ]
        self.capacity = {
            **{("machine", name): Fraction(limit) for name, limit in _rows(plant.capacity)},
            **{("material", name): Fraction(limit) for name, limit in _rows(plant.materials)},
        }
        self.steps = defaultdict(dict)  # (part, step) -> resource -> use per lot
        for row in plant.routings.itertuples():
            self.steps[row.part, row.step]["machine", row.machine] = Fraction(row.minutes_per_lot)
        self.routed = {part for part, _ in self.steps}
        for row in plant.part_materials.itertuples():
            resource = "material", row.material
            per_lot = Fraction(row.quantity) * self.lot_size[row.part]
            self.steps[row.part, resource][resource] = per_lot
        self.released = defaultdict(Counter)  # (part, step) -> resource -> lots
        for row in plant.released.itertuples():
            self.released[row.part, row.step]["machine", row.machine] += row.lots

    def built(self, units):
        sold = Counter()
        for name, count in zip(self.line_products, units, strict=True):
            sold[name] += int(count)
        return sold - Counter(self.finished)

    def sold_out(self, units):
        """The products that these units would have to build with no bill of materials."""
        return set(self.built(units)) - {name for name, _, each in self.bom if each}

    def pieces_used(self, units):
        built, used = self.built(units), dict.fromkeys(self.lot_size, 0)
        for name, part, each in self.bom:
            used[part] += each * built[name]
        return used

    def lots_needed(self, units):
        lots = {
            part: max(0, ceil((used - self.stock[part]) / self.lot_size[part]))
            for part, used in self.pieces_used(units).items()
        }
        for (part, _), placed in self.released.items():
            lots[part] = max(lots[part], placed.total())
        return lots

    def can_run(self, lots):
        return self.arrange(lots) is not None

    def arrange(self, lots):
        """One way to run these lots of each part beside the released ones, or None."""
        free = dict(self.capacity)
        for step, placed in self.released.items():
            for resource, count in placed.items():
                free[resource] -= count * self.steps[step][resource]
        if any(count and part not in self.routed for part, count in lots.items()):
            return None
        work = {
            step: lots[step[0]] - self.released.get(step, Counter()).total() for step in self.steps
        }
        return self.split(work, free)

    def split(self, work, free):
        """Each step's lots by resource, within `free`, or None if every split is too much."""
        if any(left < 0 for left in free.values()):
            return None
        if not work:
            return {}
        (step, count), *rest = work.items()
        uses = self.steps[step]
        for shares in splits(count, len(uses)):
            lots = dict(zip(uses, shares, strict=True))
            left = {key: free[key] - lots.get(key, 0) * uses.get(key, 0) for key in free}
            if (others := self.split(dict(rest), left)) is not None:
                return {step: lots, **others}
        return None


def splits(count, ways):
    """Every way to write `count` as an ordered sum of so many whole numbers."""
    if ways == 1:
        return [(count,)]
    return [(n, *rest) for n in range(count + 1) for rest in splits(count - n, ways - 1)]
