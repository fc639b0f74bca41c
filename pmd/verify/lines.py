"""The rules for order lines."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pmd.domain.plant import Plant
from pmd.domain.result import Result
from pmd.settings.solver import Policy
from pmd.verify.ledger import stock_only


def unknown(plant: Plant, result: Result) -> Iterator[str]:
    stored = result.plan_orders.rename(columns={"ordered": "quantity"})
    for column in ("order_id", "line", "product", "quantity"):
        if not np.array_equal(stored[column], plant.orders[column]):
            yield f"plan_orders does not match the order book in its {column}"


def broken_rules(plant: Plant, result: Result, policy: Policy) -> Iterator[str]:
    orders, stored = plant.orders, result.plan_orders.set_axis(plant.orders.index)
    planned, minimum, reason = stored["planned"], orders["min_quantity"], stored["limited_by"]
    margin, tier = orders["margin"].astype("float64"), _tiers(plant, policy)
    is_short, pays = planned < orders["quantity"], margin > 0

    # Whether the tiers got the most that they could is a question of search. A unit that could
    # simply change hands is not.
    can_take = is_short & pays & (planned + 1 >= minimum)
    can_give = (planned > 0) & ((planned > minimum) | (minimum == 1))
    last_giving_tier = tier.where(can_give).groupby(orders["product"]).transform("max")

    name, parts = stored["limit_name"], plant.parts["part"]
    names = {
        "machine": plant.capacity["machine"],
        "material": plant.materials["material"],
        "part": pd.concat([parts[~parts.isin(plant.routings["part"])], stock_only(plant)]),
    }
    names["minimum"] = pd.concat(names.values())
    faults = {
        "gets more than its open quantity": planned > orders["quantity"],
        "gets less than its minimum shipment": (planned > 0) & (planned < minimum),
        "is made though it earns nothing": (planned > 0) & ~pays,
        "is short while a later tier gets its product": can_take & (tier < last_giving_tier),
        "has the wrong tier": stored["tier"] != tier,
        "has the wrong margin": stored["margin"] != margin,
        "is short without a reason": is_short & reason.isna(),
        "is full but has a limit": ~is_short & (reason.notna() | name.notna()),
        "is wrong about being worth making": is_short & ((reason == "margin") == pays),
        **{
            f"names no {kind} that could limit it": (reason == kind) & ~name.isin(known)
            for kind, known in names.items()
        },
    }
    for fault, applies in faults.items():
        for row in np.flatnonzero(applies):
            yield f"order {orders['order_id'].iloc[row]} line {orders['line'].iloc[row]} {fault}"


def _tiers(plant: Plant, policy: Policy) -> pd.Series:
    orders = plant.orders
    if policy == "throughput":
        return pd.Series(1, orders.index)
    is_later = ~(orders["due"].dt.normalize() <= pd.Timestamp(plant.day))
    return orders.groupby([orders["priority"], is_later], dropna=False).ngroup() + 1
