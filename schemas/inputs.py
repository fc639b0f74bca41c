"""pandera schemas of the input tables, as their files hold them.

`bom`, `routings` and `released` have the item layout's names here. `TWO_LEVEL_NAMES` has the names
that a plant of products and parts gives the same columns.
"""

import pandera.pandas as pa

from pmd.schemas.columns import ABOVE_ZERO, AT_LEAST_ONE, NOT_NEGATIVE, column, optional, table
from pmd.schemas.orders import ORDERS

TWO_LEVEL_NAMES = {
    "bom": {"parent": "product", "component": "part"},
    "routings": {"item": "part"},
    "released": {"item": "part"},
}
TIME_UNITS = ("minutes", "hours", "seconds", "time")
"""As they stand in a column's name. A "time" is in the unit that its row names."""


def _times(*patterns: str) -> dict[str, pa.Column]:
    return {
        pattern.format(unit): optional("hours" if unit == "hours" else "amount", NOT_NEGATIVE)
        for pattern in patterns
        for unit in TIME_UNITS
    }


_IN_USE = {"active": optional("flag"), "inactive": optional("flag")}
_VERSIONS = {
    **_IN_USE,
    "valid_from": optional("date"),
    "valid_to": optional("date"),
    "version": optional("name"),
    "default": optional("flag"),
}
_BILL_LINE = {
    "quantity": column("amount", NOT_NEGATIVE),
    "per": optional("amount", ABOVE_ZERO),
    "scrap": optional("percent", NOT_NEGATIVE),
    "scrap_rate": optional("percent", NOT_NEGATIVE),  # Its header does not say percent or share.
    "level": optional("text"),
    "yield": optional("percent", ABOVE_ZERO),
    "unit": optional("name"),
    **_VERSIONS,
}
_PRICES = {
    "margin": optional("money"),
    "price": optional("money", NOT_NEGATIVE),
    "cost": optional("money", NOT_NEGATIVE),
    "price_unit": optional("amount", NOT_NEGATIVE),
}
_STORAGE = {"unit": optional("name"), "location": optional("text"), "blocked": optional("cell")}
_RUN_TIMES = _times("{}_per_lot", "{}_per_piece", "run_{}")
_SETUP_TIMES = {**_times("setup_{}", "cleanup_{}"), "time_unit": optional("name")}
_MACHINE_TIME = {
    "minutes": optional("amount", NOT_NEGATIVE),
    "hours": optional("hours", NOT_NEGATIVE),
    "shift": optional("text"),
    "shifts": optional("amount", NOT_NEGATIVE),
    "efficiency": optional("percent", NOT_NEGATIVE),
    **_times("downtime_{}"),
    "time_unit": optional("name"),
    **_IN_USE,
}
_ONE_ROW = "put its figures in one row, or add a location column if its stock is in several places"
_ONE_TIME = "add up their time in one row, or tell them apart in a shift column"

INPUT_SCHEMAS = {
    "products": table(
        {
            "product": column("name"),
            **_PRICES,
            "on_hand": optional("count", NOT_NEGATIVE),
            **_STORAGE,
        },
        key=["product"],
        told_apart_by=["location"],
        one_of=[["margin", "price"], ["margin", "cost"]],
        on_repeat=_ONE_ROW,
    ),
    "parts": table(
        {
            "part": column("name"),
            "lot_size": column("count", AT_LEAST_ONE),
            "on_hand": optional("amount", NOT_NEGATIVE),
            **_STORAGE,
        },
        key=["part"],
        told_apart_by=["location"],
        on_repeat=_ONE_ROW,
    ),
    "items": table(
        {
            "item": column("name"),
            **_PRICES,
            "on_hand": optional("amount", NOT_NEGATIVE),
            "lot_size": optional("count", AT_LEAST_ONE),
            "lead_days": optional("count", NOT_NEGATIVE),
            "lead_weeks": optional("amount", NOT_NEGATIVE),
            "holding_cost": optional("money", NOT_NEGATIVE),
            **_STORAGE,
        },
        key=["item"],
        told_apart_by=["location"],
        on_repeat=_ONE_ROW,
    ),
    "bom": table({"parent": column("name"), "component": column("name"), **_BILL_LINE}),
    "routings": table(
        {
            "item": column("name"),
            "step": optional("name"),
            "sequence": optional("amount"),
            "machine": column("name"),
            **_RUN_TIMES,
            "pieces_per_hour": optional("amount", ABOVE_ZERO),
            "per": optional("amount", NOT_NEGATIVE),
            "lot_size": optional("amount", NOT_NEGATIVE),
            **_SETUP_TIMES,
            "setup_time_unit": optional("name"),
            "setup_cost": optional("money", NOT_NEGATIVE),
            "efficiency": optional("percent", ABOVE_ZERO),
            **_VERSIONS,
        },
        one_of=[["step", "sequence"], ["minutes_per_lot", *_RUN_TIMES, "pieces_per_hour"]],
    ),
    "machines": table(
        {
            "machine": column("name"),
            "group": optional("name"),
            "efficiency": optional("percent", ABOVE_ZERO),
            **_SETUP_TIMES,
            **_IN_USE,
        },
        key=["machine", "group"],
    ),
    "materials": table(
        {"material": column("name"), "available": column("amount", NOT_NEGATIVE), **_STORAGE},
        key=["material"],
        told_apart_by=["location"],
        on_repeat=_ONE_ROW,
    ),
    "part_materials": table({"part": column("name"), "material": column("name"), **_BILL_LINE}),
    # A location may be overdrawn, as long as the item's rows add up to 0 or more.
    "stock": table({"item": column("name"), "quantity": column("amount"), **_STORAGE}),
    "receipts": table(
        {
            "item": column("name"),
            "date": column("date"),
            "quantity": optional("amount", NOT_NEGATIVE),
            "received": optional("amount", NOT_NEGATIVE),
            "open_quantity": optional("amount"),  # Already net of what was received.
            "unit": optional("name"),
            "reference": optional("text"),
            "status": optional("name"),
            **_IN_USE,
        },
        one_of=[["quantity", "open_quantity"]],
    ),
    "calendar": table(
        {"machine": column("name"), "day": column("cell"), **_MACHINE_TIME},
        one_of=[["minutes", "hours"]],
    ),
    "units": table(
        {
            "unit": column("name"),
            "equals": column("amount", ABOVE_ZERO),
            "of": column("name"),
            "item": optional("name"),
        }
    ),
    "orders": ORDERS,
    "capacity": table(
        {"machine": column("name"), **_MACHINE_TIME, "date": optional("date")},
        key=["machine"],
        told_apart_by=["shift", "date"],
        one_of=[["minutes", "hours"]],
        on_repeat=_ONE_TIME,
    ),
    # Of DataFrames only. In a folder, each day has a file.
    "later_capacity": table(
        {
            "day": column("date"),
            "machine": column("name"),
            "minutes": column("amount", NOT_NEGATIVE),
        },
        key=["day", "machine"],
        on_repeat="add up their time in one row",
    ),
    "released": table(
        {
            "item": column("name"),
            "step": column("name"),
            "machine": column("name"),
            "lots": column("count", NOT_NEGATIVE),
            "done": optional("count", NOT_NEGATIVE),
        }
    ),
}
