"""A plant's tables as plain dictionaries. Days are numbered from the planning day."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from pmd.domain.plant import Plant

Amount: TypeAlias = Any
"""A whole number or a `Decimal`, or a `Fraction` in a plant that has any."""
Key: TypeAlias = tuple[str, str]
"""An item's name and kind. It takes both where a part shares a product's name."""
Operation: TypeAlias = tuple[str, str, str]
"""Item, step and machine."""


class Item(NamedTuple):
    on_hand: Amount
    lot_size: int = 1
    lead_days: int | None = None
    holding_cost: Amount = 0


class Times(NamedTuple):
    minutes_per_lot: Amount
    setup_minutes: Amount
    setup_cost: Amount
    lots_per_cycle: int  # 0 in a plant that has no cycles


def rows(table: pd.DataFrame, *columns: str) -> Iterator[tuple[Any, ...]]:
    """A column that the table lacks is all 0."""
    cells = (table[name].tolist() if name in table else [0] * len(table) for name in columns)
    return zip(*cells, strict=True)


class PlantFacts:
    def __init__(self, plant: Plant) -> None:
        self.plant, self.days = plant, plant.days
        tables = _in_one_arithmetic(plant)
        routings, released = (
            tables[name].rename(columns={"part": "item"}) for name in ("routings", "released")
        )
        self.items: dict[Key, Item] = {}
        self.bills: defaultdict[Key, list[tuple[Key, Amount]]] = defaultdict(list)
        if plant.has_item_layout:
            self._read_items(tables, set(routings["item"]))
        else:
            self._read_products(tables, set(routings["item"]))

        self.named = {name: (name, kind) for name, kind in self.items}
        """Of items that share a name, the last: a material before a part before a product."""
        self.sold_as = self.named | {key[0]: key for key in self.items if key[1] == "product"}
        self.routed_as = self.named | {key[0]: key for key in self.items if key[1] == "part"}

        self.times: dict[Operation, Times] = {}
        self.steps: defaultdict[Key, list[str]] = defaultdict(list)
        for row in rows(routings, "item", "step", "machine", *Times._fields):
            self.times[row[:3]] = Times(*row[3:])
            if row[1] not in (steps := self.steps[self.routed_as[row[0]]]):
                steps.append(row[1])
        self.made = {*self.bills, *self.steps}

        self.released = list(rows(released, "item", "step", "machine", "lots", "done"))
        first = tables["capacity"].assign(day=0)
        self.capacity: dict[tuple[int, str], Amount] = {
            (day, machine): minutes
            for table in (first, self.numbered(tables["later_capacity"], "day"))
            for day, machine, minutes in rows(table, "day", "machine", "minutes")
            if day < self.days
        }
        receipts = rows(self.numbered(tables["receipts"], "date"), "item", "date", "quantity")
        self.receipts = [(self.named[name], day, quantity) for name, day, quantity in receipts]
        if plant.timetable:
            self._count_finished_lots_as_stock()

    @cached_property
    def released_lots(self) -> Counter[Key]:
        """By item: the most at any of its steps."""
        by_step: Counter[tuple[str, str]] = Counter()
        most: Counter[Key] = Counter()
        for item, step, _, lots, _ in self.released:
            by_step[item, step] += lots
            key = self.routed_as[item]
            most[key] = max(most[key], by_step[item, step])
        return most

    def done_by_step(self) -> Counter[tuple[str, str]]:
        """By item and step: the lots that have passed it, or a later one."""
        done: Counter[tuple[str, str]] = Counter()
        for item, step, _, _, lots in self.released:
            done[item, step] += lots
        for item in {item for item, _ in done}:
            most = 0
            for step in reversed(self.steps[self.routed_as[item]]):
                most = done[item, step] = max(most, done[item, step])
        return done

    def _count_finished_lots_as_stock(self) -> None:
        """A timetable has no work order for released lots that have passed every step."""
        for (name, step), lots in self.done_by_step().items():
            item = self.items[key := self.routed_as[name]]
            if step == self.steps[key][-1]:
                self.items[key] = item._replace(on_hand=item.on_hand + lots * item.lot_size)

    @property
    def has_costs(self) -> bool:
        """Whether anything can outweigh a margin."""
        is_held = any(item.holding_cost for item in self.items.values())
        return self.days > 1 or is_held or any(x.setup_cost for x in self.times.values())

    def numbered(self, table: pd.DataFrame, *columns: str) -> pd.DataFrame:
        """The table, with day numbers in these columns of dates."""
        return table.assign(**{name: self.day_of(table[name]) for name in columns if name in table})

    def day_of(self, dates: pd.Series) -> pd.Series:
        """Floats if any date is missing."""
        return (dates - pd.Timestamp(self.plant.day).as_unit("s")).dt.days

    def _read_items(self, tables: dict[str, pd.DataFrame], routed: set[str]) -> None:
        bom = [row for row in rows(tables["bom"], "parent", "component", "quantity") if row[2]]
        made, components = routed | {row[0] for row in bom}, {row[1] for row in bom}
        keys = {}
        for name, stock, size, lead, holding in rows(tables["items"], "item", *Item._fields):
            kind = "material" if name not in made else "part" if name in components else "product"
            keys[name] = name, kind
            self.items[name, kind] = Item(stock, size, None if pd.isna(lead) else lead, holding)
        for parent, component, each in bom:
            self.bills[keys[parent]].append((keys[component], each))

    def _read_products(self, tables: dict[str, pd.DataFrame], routed: set[str]) -> None:
        for name, stock in rows(tables["products"], "product", "on_hand"):
            self.items[name, "product"] = Item(stock)
        for name, stock, size in rows(tables["parts"], "part", "on_hand", "lot_size"):
            self.items[name, "part"] = Item(stock, size)
        for name, stock in rows(tables["materials"], "material", "available"):
            self.items[name, "material"] = Item(stock)
        for product, part, each in rows(tables["bom"], "product", "part", "quantity"):
            if each:
                self.bills[product, "product"].append(((part, "part"), each))
        for part, material, each in rows(tables["part_materials"], "part", "material", "quantity"):
            if each and part in routed:
                self.bills[part, "part"].append(((material, "material"), each))


_AMOUNTS = {
    "items": ["on_hand"],
    "products": [],
    "parts": ["on_hand"],
    "materials": ["available"],
    "bom": ["quantity"],
    "part_materials": ["quantity"],
    "routings": ["minutes_per_lot", "setup_minutes"],
    "receipts": ["quantity"],
    "capacity": ["minutes"],
    "later_capacity": ["minutes"],
    "released": [],
}


def _in_one_arithmetic(plant: Plant) -> dict[str, pd.DataFrame]:
    """Decimals are many times quicker than fractions, but the two do not mix."""
    tables: dict[str, pd.DataFrame] = {name: getattr(plant, name) for name in _AMOUNTS}
    amounts = [
        (name, x) for name, columns in _AMOUNTS.items() for x in columns if x in tables[name]
    ]
    if any(Fraction in set(map(type, tables[name][x].tolist())) for name, x in amounts):
        for name, column in amounts:
            cells = np.array([Fraction(cell) for cell in tables[name][column].tolist()], object)
            tables[name] = tables[name].assign(**{column: cells})
    return tables
