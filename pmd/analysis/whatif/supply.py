"""A plant with a scenario's changes to its machines' time and to what it buys."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from typing import TypeAlias

import pandas as pd

from pmd.analysis.new_lines import unknown_name
from pmd.analysis.whatif.scenarios import Change
from pmd.domain.plant import Plant
from pmd.ingest.messages import quoted

Amount: TypeAlias = Decimal | Fraction
Amounts: TypeAlias = dict[tuple[str, date | None], Amount]
"""By name and day. Stock has no day."""


def with_capacity(plant: Plant, changes: Sequence[Change]) -> tuple[Plant, list[str]]:
    """The changed plant, and the faults."""
    first, later = plant.capacity, plant.later_capacity
    keys = [(machine, plant.day) for machine in first["machine"]]
    if not later.empty:
        keys += zip(later["machine"], later["day"].dt.date, strict=True)
    minutes: Amounts = dict(zip(keys, [*first["minutes"], *later.get("minutes", [])], strict=True))
    working = {key for key, amount in minutes.items() if amount}
    grouped = plant.machines[plant.machines["machine"].isin(first["machine"])].groupby("group")
    members = {machine: [machine] for machine in first["machine"]}
    for group, machines in grouped["machine"]:
        members.setdefault(str(group), list(machines.unique()))

    faults: list[str] = []
    for change in changes:
        if change.name not in members:
            faults.append(unknown_name("machine", change.name, members))
        days = days_of(plant, change, faults)
        for machine in members.get(change.name, []):
            named = [(machine, day) for day in days]
            if not change.days:  # Overtime does not open the plant on Sunday.
                named = [key for key in named if key in working] or named
            faults += _apply(change, minutes, named, "machine", is_dated=plant.days > 1)
    column = list(minutes.values())
    first = first.assign(minutes=_column(column[: len(first)]))
    later = later if later.empty else later.assign(minutes=_column(column[len(first) :]))
    return replace(plant, capacity=first, later_capacity=later), faults


def with_materials(plant: Plant, changes: Sequence[Change]) -> tuple[Plant, list[str]]:
    """A change with no day is to the stock, and one with days to the receipts of each.

    For one day of products and parts with no receipts, both are to the stock.
    """
    has_receipts = plant.days > 1 or plant.has_item_layout or not plant.receipts.empty
    attribute, name, quantity = (
        ("items", "item", "on_hand")
        if plant.has_item_layout
        else ("materials", "material", "available")
    )
    table, bought = getattr(plant, attribute), _bought(plant)
    stock: Amounts = {(x, None): y for x, y in zip(table[name], table[quantity], strict=True)}
    arrivals: Amounts = {}
    faults: list[str] = []
    for change in changes:
        days = days_of(plant, change, faults)
        if change.name not in bought:
            is_made = (change.name, None) in stock
            made = f"{quoted(change.name)} is made, and only what is bought counts as a material"
            faults.append(made if is_made else unknown_name("material", change.name, bought))
        elif change.days and has_receipts:
            keys = [(change.name, day) for day in days]
            arrivals = {key: _received(plant, *key) for key in keys} | arrivals
            faults += _apply(change, arrivals, keys, "the receipt of", is_dated=True)
        else:
            faults += _apply(change, stock, [(change.name, None)], "material", is_dated=False)
    tables = {attribute: table.assign(**{quantity: _column(list(stock.values()))})}
    return replace(plant, **tables, receipts=_with_receipts(plant.receipts, arrivals)), faults


def days_of(plant: Plant, change: Change, faults: list[str]) -> list[date]:
    horizon = [plant.day + timedelta(days) for days in range(plant.days)]
    if (named := change.days) is None:
        return horizon
    days = list(filter(named.includes, horizon))
    if not days or not {named.first, named.last} <= {None, *horizon}:
        span = f"{horizon[0]} to {horizon[-1]}" if plant.days > 1 else plant.day
        faults.append(f"{change} lies outside what is planned, {span}; see --date and --days")
    return days


def _apply(
    change: Change,
    amounts: Amounts,
    keys: Sequence[tuple[str, date | None]],
    noun: str,
    *,
    is_dated: bool,
) -> Iterator[str]:
    """Changes `amounts`, up to the first fault."""
    for name, day in keys:
        before = amounts[name, day]
        after = _sum(before, change.amount) if change.is_relative else change.amount
        if after < 0:
            has = f"{before:f}" if isinstance(before, Decimal) else f"{float(before):g}"
            on, at = (f" on {day}", f"@{day}") if is_dated else ("", "")
            yield (
                f"{change} takes more than the {has} that {noun} {quoted(name)} has{on}; "
                f"write {name}=0{at} to take it all"
            )
            return
        amounts[name, day] = after


def _bought(plant: Plant) -> list[str]:
    if not plant.has_item_layout:
        return list(plant.materials["material"])
    made = {*plant.bom["parent"], *plant.routings["item"]}
    return [item for item in plant.items["item"] if item not in made]


def _received(plant: Plant, item: str, day: date) -> Amount:
    receipts = plant.receipts
    total: Amount = Decimal(0)
    if not receipts.empty:
        is_named = (receipts["item"] == item) & (receipts["date"] == pd.Timestamp(day))
        total = reduce(_sum, receipts["quantity"][is_named], total)
    return total


def _with_receipts(receipts: pd.DataFrame, arrivals: Amounts) -> pd.DataFrame:
    """Each of `arrivals` replaces the receipts of its item and day."""
    if not arrivals:
        return receipts
    rows = [] if receipts.empty else receipts.to_dict("records")
    rows = [row for row in rows if (row["item"], row["date"].date()) not in arrivals]
    rows += [
        {"item": item, "date": pd.Timestamp(day), "quantity": quantity}
        for (item, day), quantity in arrivals.items()
        if quantity and day
    ]
    types = {"item": "str", "date": "datetime64[s]", "quantity": "object", "reference": "str"}
    return pd.DataFrame(rows, columns=list(types)).astype(types)


def _sum(one: Amount, other: Amount) -> Amount:
    if isinstance(one, Decimal) and isinstance(other, Decimal):
        return one + other
    return Fraction(one) + Fraction(other)


def _column(amounts: list[Amount]) -> pd.Series:
    return pd.Series(amounts, dtype=object)
