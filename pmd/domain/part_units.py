"""Part units, such as 362.15 kg. Plans are in whole numbers, so such an item is planned in a finer
unit, here hundredths of a kilogram, and its figures are turned back afterwards."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import MAX_PREC, Decimal, localcontext
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd

from pmd.domain.plant import Plant

PLACES = 6

_INPUTS = (
    (
        "items",
        "item",
        "on_hand lot_size safety_stock min_purchase purchase_multiple",
        "margin holding_cost",
    ),
    ("bom", "component", "quantity", ""),
    ("bom", "parent", "", "quantity"),
    ("substitutes", "substitute", "ratio", ""),
    ("substitutes", "component", "", "ratio"),
    ("orders", "product", "quantity min_quantity", "margin late_cost"),
    ("receipts", "item", "quantity", ""),
    ("forecast", "product", "quantity", ""),
    ("work_orders", "item", "quantity", ""),
)
"""A table, its column of items, their quantities, and the figures that are for one unit of them."""
_OUTPUTS = (
    ("plan_orders", "product", "ordered planned", "margin"),
    ("promises", "product", "ordered planned", "margin"),
    ("plan_products", "product", "ordered planned from_stock", ""),
    ("plan_lots", "part", "pieces", ""),
    ("order_limits", "limit_name", "needed free missing", ""),
    ("part_utilization", "part", "on_hand made used", ""),
    ("material_utilization", "material", "available used", "unit_value_estimate"),
    ("schedule_builds", "item", "pieces", ""),
    ("schedule_shipments", "product", "units", ""),
    ("schedule_stock", "item", "received made bought used shipped stock", ""),
    ("purchases", "item", "quantity", ""),
    ("pegging", "item", "quantity", ""),
    ("shortages", "item", "needed on_hand receipts shortage planned_purchases", ""),
    ("shortage_lines", "item", "quantity", ""),
    ("work_orders", "item", "pieces", ""),
    ("stock_alerts", "item", "safety_stock stock short", ""),
    ("forecast_cover", "product", "forecast set_aside short", ""),
    ("substitutions", "parent", "pieces", ""),
    ("substitutions", "component", "replaced", ""),
    ("substitutions", "substitute", "quantity", ""),
    ("receipt_actions", "item", "quantity", ""),
)
_COUNTS = ("ordered", "planned", "from_stock", "pieces", "units")


def places_of(plant: Plant) -> dict[str, int]:
    """The decimal places of each item that is ordered in part units."""
    places: dict[str, int] = {}
    if plant.orders["quantity"].dtype.kind == "f":
        for column in "quantity", "min_quantity":
            lines = plant.orders[plant.orders[column] % 1 != 0]
            for product, amount in zip(lines["product"], lines[column].tolist(), strict=True):
                own = len(f"{amount:.{PLACES}f}".rstrip("0").partition(".")[2])
                places[product] = max(own, places.get(product, 0))
    return places


def in_whole_units(plant: Plant) -> Plant:
    if plant.orders["quantity"].dtype.kind != "f":
        return plant
    places, tables = places_of(plant), dict[str, Any]()
    for name, *columns in _INPUTS:
        tables[name] = shifted(tables.get(name, getattr(plant, name)), places, *columns)
    counts = tables["orders"][["quantity", "min_quantity"]].round().astype("int64")
    tables["orders"] = tables["orders"].assign(**counts)
    items = plant.work_orders.set_index("work_order")["item"]
    by_order = {name: places[item] for name, item in items.items() if item in places}
    progress = shifted(plant.progress, by_order, "work_order", "quantity scrapped")
    return replace(plant, progress=progress, **tables)


def tables_in_whole_units(plant: Plant, plan: object) -> dict[str, Any]:
    """Those of a result or a stored plan that change. Counts that are finer still stay floats."""
    tables = _shifted_tables(plan, places_of(plant))
    for name, table in tables.items():
        counts = table[table.columns.intersection(list(_COUNTS))]
        counts = counts.astype("float64")
        whole = counts.loc[:, np.isclose(counts, counts.round(), rtol=1e-14).all(axis=0)]
        tables[name] = table.assign(**whole.round().astype("int64"))
    return tables


def tables_in_own_units(plant: Plant, plan: object) -> dict[str, Any]:
    return _shifted_tables(plan, {item: -own for item, own in places_of(plant).items()})


def _shifted_tables(plan: object, places: Mapping[str, int]) -> dict[str, Any]:
    tables: dict[str, Any] = {}
    for name, *columns in _OUTPUTS if places else ():
        if (table := tables.get(name, getattr(plan, name, None))) is not None:
            tables[name] = shifted(table, places, *columns)
    return tables


def shifted(
    table: pd.DataFrame, places: Mapping[Any, int], key: str, amounts: str, rates: str = ""
) -> pd.DataFrame:
    """With the decimal point of some items' amounts moved to the right, and of their rates left."""
    if key not in table or not (is_own := table[key].isin(places).to_numpy()).any():
        return table
    own, changed = [places[name] for name in table[key][is_own]], {}
    for columns, sign in (amounts, 1), (rates, -1):
        for column in table.columns.intersection(columns.split()):
            cells = table[column].to_numpy(object).copy()
            cells[is_own] = [_shift(x, sign * by) for x, by in zip(cells[is_own], own, strict=True)]
            kind = table[column].dtype
            is_divided = kind.kind == "i" and (cells % 1).any()
            changed[column] = pd.Series(cells, table.index, np.float64 if is_divided else kind)
    return table.assign(**changed)


def _shift(value: Any, places: int) -> Any:
    """Floats go by their shortest decimal, so that the way back gives the same float."""
    if value is None:
        return None
    if isinstance(value, Fraction):
        return value * Fraction(10) ** places
    with localcontext(prec=MAX_PREC):
        moved = Decimal(str(value)).scaleb(places)
    if isinstance(value, Decimal):
        return moved
    return int(moved) if isinstance(value, int) and moved % 1 == 0 else float(moved)
