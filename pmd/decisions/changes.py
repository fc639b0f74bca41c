"""The plant that a scenario describes."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from difflib import get_close_matches
from itertools import count, islice
from typing import NamedTuple

import pandas as pd

from pmd.decisions.effort import with_solver
from pmd.decisions.scenarios import Change, Scenario
from pmd.errors import InputError
from pmd.plant import Plant
from pmd.settings import Settings
from pmd.translate import Translation, translate

_EXAMPLES = 5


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
                f"{change} takes more than the {amounts[name]:f} that {noun} '{name}' has; "
                f"write {name}=0 to take it all"
            )
        else:
            amounts[name] = after
    return faults


def _order_faults(plant: Plant, product: str) -> Iterator[str]:
    if product not in set(plant.products["product"]):
        yield _unknown("product", product, plant.products["product"])
    elif product not in set(plant.bom["product"][plant.bom["quantity"] > 0]):
        yield f"product '{product}' has no bill of materials, so it cannot be made to order"


def _unknown(noun: str, name: str, known: Iterable[str]) -> str:
    by_lower_case = {candidate.lower(): candidate for candidate in known}
    near = get_close_matches(name.lower(), by_lower_case, n=1, cutoff=0.5)
    if near:
        return f"there is no {noun} '{name}'; did you mean '{by_lower_case[near[0]]}'?"
    some = ", ".join(f"'{candidate}'" for candidate in islice(by_lower_case.values(), _EXAMPLES))
    others = f"the names include {some}" if some else "the plant has none"
    return f"there is no {noun} '{name}'; {others}"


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
