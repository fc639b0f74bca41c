"""The plant that a scenario describes."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import count
from typing import NamedTuple

import pandas as pd

from pmd.analysis.whatif.scenarios import Change, Scenario
from pmd.domain.errors import InputError
from pmd.domain.plant import Plant
from pmd.ingest.messages import did_you_mean, listed, quoted
from pmd.ingest.tables.references import oversized_demand
from pmd.planning.satisfaction.effort import with_solver
from pmd.settings import Settings
from pmd.translate.one_day import Translation, translate


class Variant(NamedTuple):
    scenario: Scenario
    translation: Translation
    settings: Settings


def variant_of(plant: Plant, settings: Settings, scenario: Scenario) -> Variant:
    """New order lines come last in the order book. Raises InputError with every fault."""
    minutes = dict(zip(plant.capacity["machine"], plant.capacity["minutes"], strict=True))
    available = dict(zip(plant.materials["material"], plant.materials["available"], strict=True))
    groups = plant.machines[plant.machines["machine"].isin(minutes)].groupby("group")["machine"]
    members = {str(group): list(machines.unique()) for group, machines in groups}
    faults: list[str] = []
    for change in scenario.changes:
        if change.kind == "capacity":
            faults += _apply(change, minutes, members, "machine")
        elif change.kind == "material":
            faults += _apply(change, available, {}, "material")
        else:
            faults += _order_faults(plant, change.name)
    if faults:
        raise InputError(map(scenario.fault, faults))

    orders = plant.orders
    if scenario.priority == "first" and settings.solver.policy == "throughput":
        # Two tiers: the new order, and all the rest as one.
        orders = orders.assign(priority=None, due=None).astype(orders.dtypes)
        settings = with_solver(settings, policy="tiers")
    changed = replace(
        plant,
        capacity=plant.capacity.assign(minutes=_column(minutes)),
        materials=plant.materials.assign(available=_column(available)),
        orders=_with_new_lines(orders, plant.products, scenario),
    )
    if oversized := list(oversized_demand(changed.orders, plant.bom, "")):
        raise InputError(scenario.fault(issue.message) for issue in oversized)
    return Variant(scenario, translate(changed, settings.solver.policy), settings)


def _apply(
    change: Change, amounts: dict[str, Decimal], groups: dict[str, list[str]], noun: str
) -> list[str]:
    """Changes `amounts`, and returns the faults."""
    names = [change.name] if change.name in amounts else groups.get(change.name)
    if names is None:
        return [_unknown(noun, change.name, [*amounts, *groups])]
    faults = []
    for name in names:
        after = amounts[name] + change.amount if change.is_relative else change.amount
        if after < 0:
            faults.append(
                f"{change} takes more than the {amounts[name]:f} that {noun} {quoted(name)} has; "
                f"write {name}=0 to take it all"
            )
        else:
            amounts[name] = after
    return faults


def _order_faults(plant: Plant, product: str) -> Iterator[str]:
    stock = dict(zip(plant.products["product"], plant.products["on_hand"], strict=True))
    if product not in stock:
        yield _unknown("product", product, stock)
    elif not stock[product] and product not in set(plant.bom["product"][plant.bom["quantity"] > 0]):
        yield f"{quoted(product)} has no bill of materials and no stock"


def _unknown(noun: str, name: str, known: Collection[str]) -> str:
    others = f"; the {noun}s are {listed(known)}" if known else "; the plant has none"
    return f"there is no {noun} {quoted(name)}{did_you_mean(name, known) or others}"


def _column(amounts: dict[str, Decimal]) -> pd.Series:
    return pd.Series(list(amounts.values()), dtype=object)


def _with_new_lines(
    orders: pd.DataFrame, products: pd.DataFrame, scenario: Scenario
) -> pd.DataFrame:
    wanted = [change for change in scenario.changes if change.kind == "order"]
    if not wanted:
        return orders
    taken = set(orders["order_id"])
    order_id = next(name for n in count(1) if (name := f"whatif-{n}") not in taken)
    margins = products.set_index("product")["margin"]
    priority = scenario.priority
    if priority == "first":
        priority = int(min(orders["priority"].dropna(), default=1)) - 1
    lines = pd.DataFrame(
        {
            "order_id": order_id,
            "line": [str(number + 1) for number in range(len(wanted))],
            "product": [change.name for change in wanted],
            "quantity": [int(change.amount) for change in wanted],
            "min_quantity": 0,
            "margin": [margins[change.name] for change in wanted],
            "priority": priority,
            "due": None,
            "customer": None,
        }
    )
    return pd.concat([orders, lines.astype(orders.dtypes)[orders.columns]], ignore_index=True)
