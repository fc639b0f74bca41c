"""The figures that a result states, against the ledger's."""

import math
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from pmd.domain.result import Result
from pmd.verify.ledger import Ledger, by_name, rows

FLOAT_ERROR = 1e-12
"""The tables hold floats, which may differ from the exact figure by this share."""


def false_figures(ledger: Ledger, result: Result) -> Iterator[str]:
    yield from _headline(ledger, result)
    for name, truth in _true_tables(ledger, result).items():
        yield from _differences(name, getattr(result, name), truth)


def _headline(ledger: Ledger, result: Result) -> Iterator[str]:
    throughput, bound = sum(ledger.earned.values()), result.bound
    if not math.isclose(result.throughput, throughput, rel_tol=FLOAT_ERROR):
        yield f"throughput is {throughput}, not {result.throughput}"
    if not result.throughput <= bound < math.inf:
        yield f"{bound} is no bound on a throughput of {result.throughput}"
    gap = (bound - result.throughput) / bound if bound else 0
    if not math.isclose(result.gap, gap, abs_tol=FLOAT_ERROR):
        yield f"the gap is {gap}, not {result.gap}"
    if result.stop_reason == "optimal" and gap != 0:
        yield f"the plan is called optimal with a gap of {gap}"


def _true_tables(ledger: Ledger, result: Result) -> dict[str, Mapping[str, list[Any]]]:
    """The columns that each table should have, its key first."""
    plant = ledger.plant
    products = plant.products["product"].tolist()
    ordered = plant.orders.groupby("product")["quantity"].sum().to_dict()
    capacity = by_name(plant.capacity, "machine", "minutes")
    on_hand = by_name(plant.parts, "part", "on_hand")
    available = by_name(plant.materials, "material", "available")
    operations = list(rows(result.plan_lots, "part", "step", "machine"))
    return {
        "plan_products": {
            "product": products,
            "ordered": [ordered.get(name, 0) for name in products],
            "planned": [ledger.sold[name] for name in products],
            "from_stock": [ledger.from_stock[name] for name in products],
            "throughput": [ledger.earned[name] for name in products],
        },
        "plan_lots": {
            "part": [part for part, _, _ in operations],
            "released": [ledger.released[key] for key in operations],
            "pieces": [ledger.lots[key] * ledger.lot_size[key[0]] for key in operations],
            "minutes": [ledger.lots[key] * ledger.minutes_per_lot[key] for key in operations],
        },
        "machine_utilization": {
            "machine": list(capacity),
            "capacity_minutes": list(capacity.values()),
            "load_minutes": [ledger.load[name] for name in capacity],
            "utilization": [_share(ledger.load[name], most) for name, most in capacity.items()],
        },
        "part_utilization": {
            "part": list(on_hand),
            "on_hand": list(on_hand.values()),
            "made": [ledger.made[name] for name in on_hand],
            "used": [ledger.used[name] for name in on_hand],
            "utilization": [
                _share(ledger.used[name], stock + ledger.made[name])
                for name, stock in on_hand.items()
            ],
        },
        "material_utilization": {
            "material": list(available),
            "available": list(available.values()),
            "used": [ledger.drawn[name] for name in available],
            "utilization": [_share(ledger.drawn[name], most) for name, most in available.items()],
        },
    }


def _share(used: Decimal, available: Decimal) -> float:
    return float(used) / float(available) if available else math.nan


def _differences(name: str, stored: pd.DataFrame, truth: Mapping[str, list[Any]]) -> Iterator[str]:
    (key, names), *columns = truth.items()
    if stored[key].tolist() != names:
        yield f"{name} does not have one row for each {key}"
        return
    for column, values in columns:
        stated, exact = stored[column].to_numpy(np.float64), np.array(values, np.float64)
        for row in np.flatnonzero(~np.isclose(stated, exact, FLOAT_ERROR, 0, equal_nan=True)):
            yield f"{name}.{column} of {names[row]} is {values[row]}, not {stated[row]}"
