"""Ordered items that no plan can supply, whatever else it leaves out."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import pandas as pd

from pmd.domain.errors import Issue
from pmd.domain.plant import Plant
from pmd.ingest.messages import quoted
from pmd.ingest.tables.levels import levels_of
from pmd.ingest.values.exact import Amount, shown, total


class _Item(NamedTuple):
    """A part may share a product's name."""

    home: str
    name: str


def never_made(plant: Plant) -> Iterator[Issue]:
    """A warning for each item of which more is ordered than its stock and receipts can cover."""
    supply = _Supply(plant)
    home = "item" if plant.has_item_layout else "product"
    for name, ordered in plant.orders.groupby("product", sort=False)["quantity"].sum().items():
        item = _Item(home, str(name))
        if item in supply.obstacles and ordered > supply.stock[item]:
            message = f"{quoted(name)} is ordered, and can never be made: {supply.obstacles[item]}"
            yield Issue("warning", "", message, kind="never made")


class _Supply:
    def __init__(self, plant: Plant) -> None:
        self.stock: dict[_Item, Amount] = {}
        self.obstacles: dict[_Item, str] = {}
        """Why no more of an item can be had than its stock and receipts."""
        self._lot_sizes: dict[_Item, int] = {}
        self._bills: dict[_Item, list[tuple[_Item, Amount]]] = defaultdict(list)
        self._read_stock(plant)
        lines = self._read_bills(plant)
        routed = self._check_steps(plant)
        # Of one day's products and parts, an empty shelf or a machine that is down is no "never".
        if plant.has_item_layout or plant.days > 1:
            buyable = (
                set(plant.items["item"][plant.items["lead_days"].notna()])
                if plant.has_item_layout
                else set()
            )
            for item in self.stock.keys() - self._bills.keys() - routed:
                if item.name not in buyable:
                    self.obstacles[item] = (
                        f"{quoted(item.name)} has no bill, routing or lead_days, and too little is "
                        "in stock or on its way"
                    )
        for item in reversed(levels_of(lines)):
            self._check_components(item)

    def _read_stock(self, plant: Plant) -> None:
        lists = (
            [plant.items]
            if plant.has_item_layout
            else [plant.products, plant.parts, plant.materials]
        )
        by_name = {}
        for table in lists:
            home = str(table.columns[0])
            for name, stock in _records(
                table, home, "on_hand" if "on_hand" in table else "available"
            ):
                by_name[name] = _Item(home, name)
                self.stock[by_name[name]] = stock
            self._lot_sizes |= {
                _Item(home, name): size for name, size in _records(table, home, "lot_size")
            }
        for name, quantity in _records(plant.receipts, "item", "quantity"):
            self.stock[by_name[name]] = total([self.stock[by_name[name]], quantity])

    def _read_bills(self, plant: Plant) -> pd.DataFrame:
        for table in (plant.bom, plant.part_materials):
            homes = ("item", "item") if plant.has_item_layout else tuple(table.columns[:2])
            for parent, component, quantity in _records(table, *table.columns):
                if quantity:
                    self._bills[_Item(homes[0], parent)].append(
                        (_Item(homes[1], component), quantity)
                    )
        pairs = [(parent, line[0]) for parent, lines in self._bills.items() for line in lines]
        return pd.DataFrame(pairs, columns=["parent", "component"], dtype=object)

    def _check_steps(self, plant: Plant) -> set[_Item]:
        longest: dict[str, Amount] = {}
        for table in (plant.capacity, plant.later_capacity):
            for machine, minutes in _records(table, "machine", "minutes"):
                longest[machine] = max(longest.get(machine, minutes), minutes)
        home = str(plant.routings.columns[0])
        routings = plant.routings.assign(setup=plant.routings.get("setup_minutes", 0))
        steps: dict[tuple[str, str], list[tuple[Amount, str]]] = defaultdict(list)
        for name, step, machine, run, setup in _records(
            routings, home, "step", "machine", "minutes_per_lot", "setup"
        ):
            steps[name, step].append((total([run, setup]) if setup else run, machine))
        for (name, step), options in () if plant.timetable else steps.items():
            is_down = plant.days == 1 and any(not longest[machine] for _, machine in options)
            if not is_down and all(need > longest[machine] for need, machine in options):
                need, machine = min(options)
                self.obstacles[_Item(home, name)] = (
                    f"one lot of {quoted(name)} needs {shown(need)} minutes of {quoted(machine)} "
                    f"at step {step}, and no day has more than {shown(longest[machine])}"
                )
        return {_Item(home, name) for name, _ in steps}

    def _check_components(self, item: _Item) -> None:
        for component, quantity in self._bills.get(item, ()):
            lot = Fraction(quantity) * self._lot_sizes.get(item, 1)
            if component in self.obstacles and lot > self.stock[component]:
                self.obstacles.setdefault(item, self.obstacles[component])


def _records(table: pd.DataFrame, *columns: str) -> Iterator[Any]:
    """Nothing if the table lacks one of the columns."""
    if not set(columns) <= set(table.columns):
        return iter(())
    return zip(*(table[column].tolist() for column in columns), strict=True)
