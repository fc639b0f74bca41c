"""Order lines that are only asked about, added to a plant's order book."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import count
from typing import NamedTuple

import numpy as np
import pandas as pd

from pmd.domain.plant import Plant
from pmd.ingest.messages import did_you_mean, listed, quoted
from pmd.ingest.tables.references import oversized_demand
from pmd.model import Plan, Problem


class NewLine(NamedTuple):
    product: str
    units: int
    due: date | None = None
    priority: int | None = None
    margin: Decimal | None = None
    """Default: the product's."""
    min_quantity: int = 0
    late_cost: Decimal | None = None


def product_faults(plant: Plant, product: str) -> Iterator[str]:
    if product not in (known := margins_of(plant)):
        yield unknown_name("item" if plant.has_item_layout else "product", product, known)
    elif not plant.has_item_layout and not _can_be_had(plant, product):
        yield f"{quoted(product)} has no bill of materials and no stock"


def margins_of(plant: Plant) -> dict[str, Decimal | None]:
    """Of everything that can be ordered."""
    table, name = (plant.items, "item") if plant.has_item_layout else (plant.products, "product")
    pairs = zip(table[name], table["margin"], strict=True)
    return {product: None if pd.isna(margin) else margin for product, margin in pairs}


def oversized(plant: Plant) -> list[str]:
    """The faults of an order book that needs more pieces than can be counted."""
    return [issue.message for issue in oversized_demand(plant.orders, plant.bom, "")]


def unknown_name(noun: str, name: str, known: Collection[str]) -> str:
    others = f"; the {noun}s are {listed(known)}" if known else "; the plant has none"
    return f"there is no {noun} {quoted(name)}{did_you_mean(name, known) or others}"


def with_new_lines(plant: Plant, lines: Sequence[NewLine], prefix: str) -> Plant:
    """They come last, as one order named `prefix`-1, or the next number that is free."""
    if not lines:
        return plant
    orders, margins = plant.orders, margins_of(plant)
    taken = set(orders["order_id"])
    added = pd.DataFrame(
        {
            "order_id": next(name for n in count(1) if (name := f"{prefix}-{n}") not in taken),
            "line": [str(number + 1) for number in range(len(lines))],
            "product": [line.product for line in lines],
            "quantity": [line.units for line in lines],
            "min_quantity": [line.min_quantity for line in lines],
            "margin": [margins[x.product] if x.margin is None else x.margin for x in lines],
            "priority": [line.priority for line in lines],
            "due": [line.due for line in lines],
            "customer": None,
            "late_cost": [line.late_cost for line in lines],
        }
    )
    if "late_cost" not in orders and added["late_cost"].notna().any():
        orders = orders.assign(late_cost=None)
    added = added.reindex(columns=orders.columns).astype(orders.dtypes)
    return replace(plant, orders=pd.concat([orders, added], ignore_index=True))


def for_first_lines(problem: Problem, plan: Plan, count: int) -> Plan:
    """The plan of a problem that shares so many lines with this one. The others get nothing."""
    shipments = np.zeros((len(problem.line_item), problem.days), np.int64)
    shipments[:count] = plan.shipments[:count]
    return replace(plan, shipments=shipments)


def _can_be_had(plant: Plant, product: str) -> bool:
    stock, bom = plant.products.set_index("product")["on_hand"], plant.bom
    is_made = product in set(bom["product"][bom["quantity"] > 0])
    return bool(is_made or stock[product] or product in set(plant.receipts.get("item", [])))
