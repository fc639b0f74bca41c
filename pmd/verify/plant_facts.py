"""A plant's tables as plain dictionaries. Days are numbered from the planning day."""

import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from itertools import repeat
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
_DATES = "valid_from", "valid_to"


class Item(NamedTuple):
    on_hand: Amount
    lot_size: int = 1
    lead_days: int | None = None
    holding_cost: Amount = 0
    safety_stock: Amount = 0
    min_purchase: Amount = 0
    purchase_multiple: Amount = None
    lead_workdays: int | None = None


class Times(NamedTuple):
    minutes_per_lot: Amount
    setup_minutes: Amount
    setup_cost: Amount
    lots_per_cycle: int  # 0 in a plant that has no cycles
    wait_minutes: Amount


class Span(NamedTuple):
    """The days on which a row is valid, both included."""

    first: float = -math.inf
    last: float = math.inf

    def has(self, day: int) -> bool:
        return self.first <= day <= self.last


_ALWAYS = Span()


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
        self.bills: defaultdict[Key, list[tuple[Key, Amount, Span]]] = defaultdict(list)
        first = tables["capacity"].assign(day=0)
        self.capacity: dict[tuple[int, str], Amount] = {
            (day, machine): minutes
            for table in (first, self.numbered(tables["later_capacity"], "day"))
            for day, machine, minutes in rows(table, "day", "machine", "minutes")
            if day < self.days
        }
        working = {day for (day, _), minutes in self.capacity.items() if minutes}
        self.working_days = sorted(working if self.capacity else range(self.days))
        if plant.has_item_layout:
            self._read_items(tables, set(routings["item"]))
        else:
            self._read_products(tables, set(routings["item"]))

        self.named = {name: (name, kind) for name, kind in self.items}
        """Of items that share a name, the last: a material before a part before a product."""
        self.sold_as = self.named | {key[0]: key for key in self.items if key[1] == "product"}
        self.routed_as = self.named | {key[0]: key for key in self.items if key[1] == "part"}

        self.dated = {key for key, own in self.bills.items() if any(x[2] != _ALWAYS for x in own)}
        """The items whose bill or routing has dates."""
        self.times: defaultdict[Operation, list[tuple[Span, Times]]] = defaultdict(list)
        self._step_spans: defaultdict[tuple[str, str], list[Span]] = defaultdict(list)
        self.steps: defaultdict[Key, list[str]] = defaultdict(list)
        for row, span in self._dated(routings, "item", "step", "machine", *Times._fields):
            self.times[row[:3]].append((span, Times(*row[3:])))
            self._step_spans[row[:2]].append(span)
            if span != _ALWAYS:
                self.dated.add(self.routed_as[row[0]])
            if row[1] not in (steps := self.steps[self.routed_as[row[0]]]):
                steps.append(row[1])
        self.made = {*self.bills, *self.steps}

        self.released = list(rows(released, "item", "step", "machine", "lots", "done"))
        self.substitutes = list(
            rows(
                tables["substitutes"].fillna({"parent": ""}),
                "parent",
                "component",
                "substitute",
                "ratio",
            )
        )
        receipts = rows(self.numbered(tables["receipts"], "date"), "item", "date", "quantity")
        self.receipts = [(self.named[name], day, quantity) for name, day, quantity in receipts]
        if plant.timetable:
            self._count_finished_lots_as_stock()

    def bill(self, key: Key, day: int) -> list[tuple[Key, Amount]]:
        own = self.bills.get(key, ())
        return [(item, each) for item, each, (first, last) in own if first <= day <= last]

    def route(self, key: Key, day: int) -> list[str]:
        if key not in self.dated:
            return self.steps.get(key, [])
        spans = self._step_spans
        return [x for x in self.steps.get(key, ()) if any(y.has(day) for y in spans[key[0], x])]

    def is_valid(self, operation: Operation, day: int) -> bool:
        return any(span.has(day) for span, _ in self.times[operation])

    def times_on(self, operation: Operation, day: int) -> Times:
        """If no row is valid, which is a fault of its own, they are the earliest row's."""
        if len(own := self.times[operation]) == 1:
            return own[0][1]
        return min(own, key=lambda row: (not row[0].has(day), row[0]))[1]

    def may_start(self, key: Key, day: int) -> bool:
        has_bill = key not in self.bills or bool(self.bill(key, day))
        return has_bill and (key not in self.steps or bool(self.route(key, day)))

    def next_change(self, key: Key, day: int) -> float:
        """The first later day on which an item's bill or routing has other rows."""
        spans = [span for *_, span in self.bills.get(key, ())]
        spans += [x for step in self.steps.get(key, ()) for x in self._step_spans[key[0], step]]
        changes = (x for span in spans for x in (span.first, span.last + 1))
        return min((x for x in changes if day < x < self.days), default=math.inf)

    def order_by(self, item: Item, day: int) -> int:
        """For a purchase that is needed on that day."""
        if item.lead_workdays is None:
            return day - (item.lead_days or 0)
        return self.working_days[bisect_right(self.working_days, day) - 1 - item.lead_workdays]

    def ship_day(self, days: pd.Series) -> pd.Series:
        """The first from each day on. A missing day stays missing."""
        for _ in range(7 - len(self.plant.ship_days)):
            days = days + ~((days + self.plant.day.weekday()) % 7).isin(self.plant.ship_days)
        return days

    def _dated(self, table: pd.DataFrame, *columns: str) -> Iterator[tuple[tuple[Any, ...], Span]]:
        if not any(name in table for name in _DATES):
            return zip(rows(table, *columns), repeat(_ALWAYS))
        ends = [
            self.day_of(table[name]).fillna(none).tolist() if name in table else [none] * len(table)
            for name, none in zip(_DATES, Span(), strict=True)
        ]
        return zip(rows(table, *columns), map(Span, *ends), strict=True)

    def _in_calendar_days(self, workdays: int, is_made: bool) -> int:
        """A build gets the longest that it could take."""
        working = self.working_days
        takes = [
            working[at + workdays] - day * is_made
            for at, day in enumerate(working)
            if at + workdays < len(working)
        ]
        if not takes:
            return self.days if workdays or not is_made else 0
        return max(takes) if is_made else takes[0]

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
        return (
            self.days > 1
            or is_held
            or any(x.setup_cost for own in self.times.values() for _, x in own)
        )

    def numbered(self, table: pd.DataFrame, *columns: str) -> pd.DataFrame:
        """The table, with day numbers in these columns of dates."""
        return table.assign(**{name: self.day_of(table[name]) for name in columns if name in table})

    def day_of(self, dates: pd.Series) -> pd.Series:
        """Floats if any date is missing."""
        return (dates - pd.Timestamp(self.plant.day).as_unit("s")).dt.days

    def _read_items(self, tables: dict[str, pd.DataFrame], routed: set[str]) -> None:
        bom = [
            (*row, span)
            for row, span in self._dated(tables["bom"], "parent", "component", "quantity")
            if row[2]
        ]
        made, components = routed | {row[0] for row in bom}, {row[1] for row in bom}
        keys = {}
        items = tables["items"]
        if "lead_workdays" not in items:
            items = items.assign(lead_workdays=None)
        for name, *figures in rows(items, "item", *Item._fields):
            kind = "material" if name not in made else "part" if name in components else "product"
            keys[name] = name, kind
            item = Item._make(None if x is pd.NA else x for x in figures)
            if item.lead_workdays is not None:
                item = item._replace(
                    lead_days=self._in_calendar_days(item.lead_workdays, name in made)
                )
            self.items[name, kind] = item
        for parent, component, each, span in bom:
            self.bills[keys[parent]].append((keys[component], each, span))

    def _read_products(self, tables: dict[str, pd.DataFrame], routed: set[str]) -> None:
        for name, stock in rows(tables["products"], "product", "on_hand"):
            self.items[name, "product"] = Item(stock)
        for name, stock, size in rows(tables["parts"], "part", "on_hand", "lot_size"):
            self.items[name, "part"] = Item(stock, size)
        for name, stock in rows(tables["materials"], "material", "available"):
            self.items[name, "material"] = Item(stock)
        for (product, part, each), span in self._dated(
            tables["bom"], "product", "part", "quantity"
        ):
            if each:
                self.bills[product, "product"].append(((part, "part"), each, span))
        for (part, material, each), span in self._dated(
            tables["part_materials"], "part", "material", "quantity"
        ):
            if each and part in routed:
                self.bills[part, "part"].append(((material, "material"), each, span))


_AMOUNTS = {
    "items": ["on_hand", "safety_stock", "min_purchase", "purchase_multiple"],
    "substitutes": ["ratio"],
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
            cells = np.array(
                [
                    None if cell is None else Fraction(cell)
                    for cell in tables[name][column].tolist()
                ],
                object,
            )
            tables[name] = tables[name].assign(**{column: cells})
    return tables
