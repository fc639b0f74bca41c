"""Every input column, declared once: how it is read, its range, and how a `Plant` keeps it.

The pandera schemas, the `Plant`'s tables and their storage follow from this. Other headers for a
column are in the reader's vocabulary.
"""

from dataclasses import replace
from decimal import Decimal

from pmd.schemas.columns import (
    ABOVE_ZERO,
    AT_LEAST_ONE,
    NOT_NEGATIVE,
    Column,
    Table,
    optional,
    required,
)

TWO_LEVEL_NAMES = {
    "bom": {"parent": "product", "component": "part"},
    "routings": {"item": "part"},
    "released": {"item": "part"},
}
"""The names that a plant of products and parts gives the item layout's columns."""
TIME_UNITS = ("minutes", "hours", "seconds", "time")
"""As they stand in a column's name. A "time" is in the unit that its row names."""

_ZERO = Decimal(0)
_NAME = required("name").kept()
_NAME_OR_NONE = optional("name").kept(missing=True)
_AMOUNT = required("amount", NOT_NEGATIVE).kept(default=_ZERO)
_AMOUNT_OR_ZERO = optional("amount", NOT_NEGATIVE).kept(default=_ZERO)
_AMOUNT_IF_USED = optional("amount", NOT_NEGATIVE).kept(default=_ZERO, if_used=True)
_STOCK = replace(_AMOUNT_OR_ZERO, may_be_overdrawn=True)
_SUPPLIER = optional("text").kept(missing=True, if_used=True)
_ORDERED = Column("count", is_whole=False)


def _times(*patterns: str) -> dict[str, Column]:
    return {
        pattern.format(unit): optional("hours" if unit == "hours" else "amount", NOT_NEGATIVE)
        for pattern in patterns
        for unit in TIME_UNITS
    }


_IN_USE = {"active": optional("flag"), "inactive": optional("flag")}
_VERSIONS = {
    **_IN_USE,
    "valid_from": optional("date").kept(missing=True, if_used=True),
    "valid_to": optional("date").kept(missing=True, if_used=True),
    "version": optional("name"),
    "default": optional("flag"),
}
_BILL_LINE = {
    "quantity": _AMOUNT,
    "per": optional("amount", ABOVE_ZERO),
    "scrap": optional("percent", NOT_NEGATIVE),
    "scrap_rate": optional("percent", NOT_NEGATIVE),  # Its header does not say percent or share.
    "level": optional("text"),
    "consumable": optional("flag"),
    "yield": optional("percent", ABOVE_ZERO),
    "unit": optional("name"),
    **_VERSIONS,
}
_PRICES = {
    "price": optional("money", NOT_NEGATIVE),
    "cost": optional("money", NOT_NEGATIVE),
    "price_unit": optional("amount", NOT_NEGATIVE),
}
_STORAGE = {
    "unit": optional("name"),
    "location": optional("text"),
    "blocked": optional("cell"),
    "expires": optional("date"),
}
_RUN_TIMES = _times("{}_per_lot", "{}_per_piece", "run_{}")
_SETUP_TIMES = {**_times("setup_{}", "cleanup_{}"), "time_unit": optional("name")}
_MACHINE_TIME = {
    "minutes": optional("amount", NOT_NEGATIVE),
    "hours": optional("hours", NOT_NEGATIVE),
    # Beside minutes, a plan by days does not read these.
    "start": optional("cell"),
    "end": optional("cell"),
    "shift": optional("text"),
    "shifts": optional("amount", NOT_NEGATIVE),
    "efficiency": optional("percent", NOT_NEGATIVE),
    **_times("downtime_{}"),
    "time_unit": optional("name"),
    **_IN_USE,
}
_A_TIME = [["minutes", "hours", "start"], ["minutes", "hours", "end"]]
_PERIOD = {
    "machine": required("name").kept("name"),
    "from": required("moment").kept("starts_at"),
    "to": required("moment").kept("ends_at"),
}
ORIGIN = {"file": optional("text").kept(), "row": optional("count").kept()}
"""Where a row came from. The reader fills these in, for faults that only planning can find."""
_ONE_ROW = "put its figures in one row, or add a location column if its stock is in several places"

TABLES = {
    "products": Table(
        {
            "product": _NAME,
            "margin": optional("money").kept(),
            **_PRICES,
            "on_hand": replace(_STOCK, kind="count", default=0),
            **_STORAGE,
        },
        key=["product"],
        told_apart_by=["location"],
        one_of=[["margin", "price"], ["margin", "cost"]],
        on_repeat=_ONE_ROW,
        kept_key=1,
    ),
    "parts": Table(
        {
            "part": _NAME,
            "lot_size": required("count", AT_LEAST_ONE).kept(default=1),
            "on_hand": _STOCK,
            **_STORAGE,
        },
        key=["part"],
        told_apart_by=["location"],
        on_repeat=_ONE_ROW,
        kept_key=1,
    ),
    "items": Table(
        {
            "item": _NAME,
            "margin": optional("money").kept(missing=True),
            **_PRICES,
            "on_hand": _STOCK,
            "lot_size": optional("count", AT_LEAST_ONE).kept(default=1),
            "lead_days": optional("count", NOT_NEGATIVE).kept(missing=True),
            "lead_weeks": optional("amount", NOT_NEGATIVE),
            "purchase_days": optional("count", NOT_NEGATIVE),
            "replenishment": optional("text"),
            "stocked": optional("flag"),
            "type": optional("text"),
            "sales_unit": optional("name"),
            "holding_cost": optional("money", NOT_NEGATIVE).kept(default=_ZERO),
            **_STORAGE,
            "unit": _NAME_OR_NONE,
            "supplier": _SUPPLIER,
            "safety_stock": _AMOUNT_IF_USED,
            "min_purchase": _AMOUNT_IF_USED,
            "purchase_multiple": optional("amount", ABOVE_ZERO).kept(missing=True, if_used=True),
            "lead_workdays": optional("count", NOT_NEGATIVE).kept(missing=True, if_used=True),
        },
        key=["item"],
        told_apart_by=["location"],
        on_repeat=_ONE_ROW,
        kept_key=1,
    ),
    "bom": Table({"parent": _NAME, "component": _NAME, **_BILL_LINE}, kept_key=2),
    "routings": Table(
        {
            "item": _NAME,
            "step": optional("name").kept(),
            "sequence": optional("amount"),
            "machine": optional("name").kept(),  # Blank for a step that is done outside.
            **_RUN_TIMES,
            "minutes_per_lot": _AMOUNT_OR_ZERO,
            "lots_per_cycle": optional("count", AT_LEAST_ONE).kept(default=1, if_used=True),
            "pieces_per_cycle": optional("amount", ABOVE_ZERO),
            "pieces_per_hour": optional("amount", ABOVE_ZERO),
            "per": optional("amount", NOT_NEGATIVE),
            "lot_size": optional("amount", NOT_NEGATIVE),
            **_SETUP_TIMES,
            "setup_minutes": _AMOUNT_IF_USED,
            "setup_time_unit": optional("name"),
            "setup_cost": optional("money", NOT_NEGATIVE).kept(default=_ZERO, if_used=True),
            "wait_minutes": _AMOUNT_IF_USED,
            "wait_hours": optional("hours", NOT_NEGATIVE),
            "efficiency": optional("percent", ABOVE_ZERO),
            **_VERSIONS,
        },
        one_of=[
            ["machine"],
            ["step", "sequence"],
            ["minutes_per_lot", *_RUN_TIMES, "pieces_per_hour"],
        ],
        kept_key=3,
    ),
    "machines": Table(
        {
            "machine": _NAME,
            "group": _NAME_OR_NONE,
            "set_up_for": optional("name").kept(missing=True, if_used=True),
            "count": optional("count", AT_LEAST_ONE),
            "parallel_jobs": optional("amount", ABOVE_ZERO),
            "setup_efficiency": optional("percent", ABOVE_ZERO),
            "like": optional("name").kept(missing=True, if_used=True),
            "efficiency": optional("percent", ABOVE_ZERO),
            **_SETUP_TIMES,
            **_IN_USE,
        },
        key=["machine", "group"],
        kept_key=2,
    ),
    "materials": Table(
        {"material": _NAME, "available": replace(_STOCK, is_required=True), **_STORAGE},
        key=["material"],
        told_apart_by=["location"],
        on_repeat=_ONE_ROW,
        kept_key=1,
    ),
    "part_materials": Table({"part": _NAME, "material": _NAME, **_BILL_LINE}, kept_key=2),
    "stock": Table({"item": required("name"), "quantity": required("amount"), **_STORAGE}),
    "receipts": Table(
        {
            "item": _NAME,
            "date": required("date").kept(),
            "quantity": _AMOUNT_OR_ZERO,
            "received": optional("amount", NOT_NEGATIVE),
            "open_quantity": optional("amount"),  # Already net of what was received.
            "unit": optional("name"),
            "reference": optional("text").kept(missing=True),
            "supplier": _SUPPLIER,
            "origin": optional("text"),  # May hold the name under which pmd released it.
            "status": optional("name"),
            **_IN_USE,
        },
        one_of=[["quantity", "open_quantity"]],
    ),
    "forecast": Table(
        {
            "product": _NAME,
            "from": required("date").kept("first_day"),
            "to": required("date").kept("last_day"),
            "quantity": _AMOUNT,
            "unit": optional("name"),
            "later_workdays": optional("count", NOT_NEGATIVE).kept(default=0),
        },
        kept_key=2,
    ),
    "substitutes": Table(
        {
            "parent": _NAME_OR_NONE,
            "component": _NAME,
            "substitute": _NAME,
            "ratio": optional("amount", ABOVE_ZERO).kept(default=Decimal(1)),
            "unit": optional("name"),
        }
    ),
    "calendar": Table(
        {"machine": required("name"), "day": required("cell"), **_MACHINE_TIME}, one_of=_A_TIME
    ),
    "units": Table(
        {
            "unit": required("name"),
            "equals": required("amount", ABOVE_ZERO),
            "of": required("name"),
            "item": optional("name"),
        }
    ),
    "orders": Table(
        {
            "order_id": _NAME,
            "line": optional("name").kept(),
            "product": _NAME,
            "quantity": _ORDERED.kept(),
            "delivered": _ORDERED,
            "cancelled_quantity": _ORDERED,
            "open_quantity": _ORDERED,  # Already net of deliveries.
            "unit": optional("name"),
            "unit_factor": optional("amount", NOT_NEGATIVE),
            "stock_quantity": optional("amount"),  # The quantity in the product's own unit.
            "schedule_line": optional("text"),
            "scheduled_quantity": _ORDERED,
            "status": optional("name"),
            "order_status": optional("name"),
            "delivery_status": optional("name"),
            "percent_delivered": optional("text"),
            "min_quantity": _ORDERED.kept(default=0),
            "margin": optional("money").kept(),
            "total_margin": optional("money"),
            "priority": optional("count").kept(missing=True),
            "due": optional("date").kept(missing=True),
            "customer": optional("text").kept(missing=True),
            "vendor": optional("text"),
            "late_cost": optional("money", NOT_NEGATIVE).kept(missing=True, if_used=True),
            "due_time": optional("clock").kept(missing=True, if_used=True),
        },
        key=["order_id", "line"],
        one_of=[["quantity", "open_quantity"]],
        on_repeat="give each line a number of its own, or remove the row if it is a copy",
        kept_key=2,
    ),
    "capacity": Table(
        {"machine": _NAME, **_MACHINE_TIME, "minutes": _AMOUNT_OR_ZERO, "date": optional("date")},
        key=["machine"],
        told_apart_by=["shift", "date", "start"],
        one_of=_A_TIME,
        on_repeat="add up their time in one row, or tell them apart in a shift column",
        kept_key=1,
    ),
    # Of DataFrames only. In a folder, each day has a file.
    "later_capacity": Table(
        {"day": required("date").kept(), "machine": _NAME, "minutes": _AMOUNT},
        key=["day", "machine"],
        on_repeat="add up their time in one row",
        kept_key=2,
    ),
    "released": Table(
        {
            "item": _NAME,
            "step": _NAME,
            "machine": _NAME,
            "lots": required("count", NOT_NEGATIVE).kept(default=0),
            "done": optional("count", NOT_NEGATIVE).kept(default=0, if_used=True),
            "work_order": optional("text"),
        },
        kept_key=3,
    ),
    # Of DataFrames only. In a folder, they follow from the calendar and the capacity files.
    "shifts": Table(_PERIOD, kept_key=2),
    "downtime": Table({**_PERIOD, "reason": optional("text").kept(missing=True)}),
    "changeovers": Table(
        {
            "machine": _NAME,
            "attribute": optional("name").kept(default="item"),
            "from": required("name").kept("from_value"),
            "to": required("name").kept("to_value"),
            "minutes": _AMOUNT_OR_ZERO,
            "hours": optional("hours", NOT_NEGATIVE),
            "cost": optional("money", NOT_NEGATIVE).kept(default=_ZERO),
        },
        one_of=[["minutes", "hours"]],
        kept_key=4,
    ),
    # Of DataFrames only. In a folder, they are columns of the list of items.
    "item_attributes": Table(
        {"item": _NAME, "attribute": _NAME, "value": optional("name").kept(default="")},
        key=["item", "attribute"],
        kept_key=2,
    ),
    "resources": Table({"resource": _NAME, "count": _AMOUNT}, key=["resource"], kept_key=1),
    "needs": Table(
        {
            "resource": _NAME,
            "machine": _NAME_OR_NONE,
            "item": _NAME_OR_NONE,
            "step": _NAME_OR_NONE,
            "quantity": optional("amount", NOT_NEGATIVE).kept(default=Decimal(1)),
            "during": _NAME_OR_NONE,
        }
    ),
    "work_orders": Table(
        {
            "work_order": _NAME,
            "item": _NAME,
            "quantity": Column("count", NOT_NEGATIVE, is_required=True, is_whole=False).kept(),
            "unit": optional("name"),
            "status": optional("name"),
            "not_before": optional("moment").kept(missing=True),
            "order_id": _NAME_OR_NONE,
            "line": _NAME_OR_NONE,
            "issued": optional("flag").kept(default=False),
            "received": optional("amount", NOT_NEGATIVE),
            "made": optional("amount", NOT_NEGATIVE),
            "scrapped": optional("amount", NOT_NEGATIVE),
            "backflushed": optional("flag"),
            "reference": optional("text"),
            **ORIGIN,
        },
        kept_key=1,
    ),
    "progress": Table(
        {
            "work_order": _NAME,
            "step": _NAME,
            "quantity": optional("count").kept(default=0),
            "scrapped": optional("count").kept(default=0),
            "machine": _NAME_OR_NONE,
            "at": optional("moment").kept(missing=True),
            "running": optional("flag").kept(default=False),
            "finished": optional("flag"),
            "unit": optional("name"),
            **ORIGIN,
        }
    ),
    "pins": Table(
        {
            "work_order": _NAME,
            "step": _NAME,
            "machine": _NAME_OR_NONE,
            "starts_at": optional("moment").kept(missing=True),
            **ORIGIN,
        },
        one_of=[["machine", "starts_at"]],
    ),
}


def kept_columns(table: str, has_items: bool = True) -> dict[str, Column]:
    """Those of a `Plant`'s table, by their names in its layout."""
    names = {} if has_items else TWO_LEVEL_NAMES.get(table, {})
    return {names.get(name, name): column for name, column in TABLES[table].kept.items()}
