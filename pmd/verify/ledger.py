"""A plan's true totals, added up afresh from its units and lots."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import pandas as pd

from pmd.domain.plant import Plant
from pmd.domain.result import Result


def rows(table: pd.DataFrame, *columns: str) -> Iterator[tuple[Any, ...]]:
    return zip(*(table[column].tolist() for column in columns), strict=True)


def by_name(table: pd.DataFrame, name: str, value: str) -> dict[str, Any]:
    return dict(rows(table, name, value))


def by_operation(table: pd.DataFrame, value: str) -> Counter[tuple[str, str, str]]:
    """A column's sums by part, step and machine."""
    sums: Counter[tuple[str, str, str]] = Counter()
    for part, step, machine, amount in rows(table, "part", "step", "machine", value):
        sums[part, step, machine] += amount
    return sums


def stock_only(plant: Plant) -> pd.Series:
    """The products with no bill of materials."""
    products, bom = plant.products["product"], plant.bom
    return products[~products.isin(bom["product"][bom["quantity"] > 0])]


class Ledger:
    """Trusts only `plan_orders.planned` and `plan_lots.lots`."""

    def __init__(self, plant: Plant, result: Result) -> None:
        self.plant = plant
        self.lot_size: dict[str, int] = by_name(plant.parts, "part", "lot_size")
        self.minutes_per_lot = by_operation(plant.routings, "minutes_per_lot")
        self.lots = by_operation(result.plan_lots, "lots")
        self.released = by_operation(plant.released, "lots")

        self.sold: Counter[str] = Counter()
        self.earned: defaultdict[str, Decimal] = defaultdict(Decimal)
        lines = plant.orders.assign(planned=result.plan_orders["planned"].to_numpy())
        for product, margin, units in rows(lines, "product", "margin", "planned"):
            if units:
                self.sold[product] += units
                self.earned[product] += margin * units

        finished = by_name(plant.products, "product", "on_hand")
        self.from_stock = {name: min(self.sold[name], stock) for name, stock in finished.items()}
        self.used: defaultdict[str, Decimal] = defaultdict(Decimal)
        for product, part, each in rows(plant.bom, "product", "part", "quantity"):
            self.used[part] += each * (self.sold[product] - self.from_stock[product])

        self.load: defaultdict[str, Decimal] = defaultdict(Decimal)
        for (part, step, machine), lots in self.lots.items():
            self.load[machine] += lots * self.minutes_per_lot[part, step, machine]

        self.passed: defaultdict[str, Counter[str]] = defaultdict(Counter)
        """By part: the lots through each step of its routing."""
        for part, step, machine in self.minutes_per_lot:
            self.passed[part][step] += self.lots.get((part, step, machine), 0)
        self.made = {
            part: size * min(self.passed[part].values(), default=0)
            for part, size in self.lot_size.items()
        }
        self.drawn: defaultdict[str, Decimal] = defaultdict(Decimal)
        for part, material, each in rows(plant.part_materials, "part", "material", "quantity"):
            self.drawn[material] += each * self.made[part]
