"""Ordered items that no plan can supply, whatever else it leaves out."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import pandas as pd

from pmd.domain.errors import Issue
from pmd.domain.plant import Plant
from pmd.ingest.messages import counted, listed, quoted
from pmd.ingest.tables.levels import levels_of
from pmd.ingest.values.exact import Amount, shown, total

BY_DAYS = "planned by days"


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
    unpaid = plant.orders[plant.orders["margin"].astype("float64") <= 0]
    if len(unpaid):
        message = (
            f"no plan serves {counted(len(unpaid), 'line')} with a margin of 0 or less, of "
            f"{listed(unpaid['order_id'].unique())}; to have one served, give it a margin above 0"
        )
        yield Issue("warning", "", message, kind="never served")


def cautions(plant: Plant) -> list[Issue]:
    """What a planner should know before relying on this plant's plan."""
    found = list(never_made(plant))
    steps = plant.routings.drop_duplicates([plant.routings.columns[0], "step"])
    if not plant.timetable and steps.iloc[:, 0].duplicated().any():
        message = (
            "a plan by days ignores the order of work within a day, so the dates of items with "
            "several steps may not hold; --timetable puts each step on the clock"
        )
        found.append(Issue("info", "", message, kind=BY_DAYS))
    return found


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
                set(plant.items["item"][plant.items.filter(like="lead_").notna().any(axis=1)])
                if plant.has_item_layout
                else set()
            )
            for item in self.stock.keys() - self._bills.keys() - routed:
                if item.name not in buyable:
                    self.obstacles[item] = (
                        f"{quoted(item.name)} has no bill, routing or lead_days, and too little is "
                        "in stock or on its way; give it one of the three, or say under stocked "
                        "that no stock is kept of it"
                    )
        self._replaceable = set(plant.substitutes["component"])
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
            is_dated = table.iloc[:, 3:].notna().any(axis="columns")
            for parent, component, quantity, has_dates in zip(
                *(table[name].tolist() for name in table.columns[:3]), is_dated, strict=True
            ):
                if quantity:  # What only some days need is no obstacle.
                    self._bills[_Item(homes[0], parent)].append(
                        (_Item(homes[1], component), Fraction(0) if has_dates else quantity)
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
        routed = {_Item(home, name) for name in routings[home]}
        dated = routings[home][routings.filter(like="valid_").notna().any(axis=1)]
        routings = routings[~routings[home].isin(dated)]
        steps: dict[tuple[str, str], list[tuple[Amount, str]]] = defaultdict(list)
        for name, step, machine, run, setup in _records(
            routings, home, "step", "machine", "minutes_per_lot", "setup"
        ):
            steps[name, step].append((total([run, setup]) if setup else run, machine))
        taken: dict[tuple[str, str], Amount] = {}  # By the steps that have no other machine.
        for (name, step), options in steps.items():
            is_down = plant.days == 1 and any(not longest.get(machine) for _, machine in options)
            if is_down or not options[0][1]:
                continue
            need, machine = min(options)
            steps_meant = "up to" if len(options) == 1 and (name, machine) in taken else "at"
            if len(options) == 1:
                need = taken[name, machine] = total([taken.get((name, machine), 0), need])
                options = [(need, machine)]
            if all(need and not longest[machine] for need, machine in options):
                self.obstacles[_Item(home, name)] = (
                    f"step {step} of {quoted(name)} needs {quoted(machine)}, which has no time "
                    "within the horizon; give it hours, or the step another machine"
                )
            elif not plant.timetable and all(need > longest[x] for need, x in options):
                self.obstacles.setdefault(
                    _Item(home, name),
                    f"one lot of {quoted(name)} needs {shown(need)} minutes of {quoted(machine)} "
                    f"{steps_meant} step {step}, and no day has more than "
                    f"{shown(longest[machine])}; make its lots smaller, or plan with --timetable, "
                    "in which work goes on from day to day",
                )
        return routed

    def _check_components(self, item: _Item) -> None:
        for component, quantity in self._bills.get(item, ()):
            lot = Fraction(quantity) * self._lot_sizes.get(item, 1)
            is_lacking = component in self.obstacles and lot > self.stock[component]
            if is_lacking and component.name not in self._replaceable:
                self.obstacles.setdefault(item, self.obstacles[component])


def _records(table: pd.DataFrame, *columns: str) -> Iterator[Any]:
    """Nothing if the table lacks one of the columns."""
    if not set(columns) <= set(table.columns):
        return iter(())
    return zip(*(table[column].tolist() for column in columns), strict=True)
