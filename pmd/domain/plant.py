"""A plant's validated tables."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

import pandas as pd

from pmd.domain.errors import Issue

TABLE_NAMES = (
    "products",
    "parts",
    "bom",
    "routings",
    "machines",
    "materials",
    "part_materials",
    "orders",
    "capacity",
    "released",
)
HORIZON_TABLE_NAMES = ("items", "receipts", "later_capacity")


@dataclass(frozen=True, eq=False)
class Plant:
    """Clean tables, each with all its columns and a 0-based index; an absent file is empty.

    Names, `step` and `line` are text, counts are int64, and other amounts are `Decimal`, or
    `Fraction` where no decimal is exact. Amounts are in their item's unit.

    In the item layout `items` takes the place of `products`, `parts`, `materials` and
    `part_materials`, which are empty. `bom` then has parent and component in place of product and
    part, and `routings` and `released` have item in place of part.

    Columns in brackets are there only if some row has a value other than the default.
    """

    day: date
    products: pd.DataFrame
    """product, margin, on_hand (a count)"""
    parts: pd.DataFrame
    """part, lot_size (a count), on_hand"""
    bom: pd.DataFrame
    """product, part, quantity"""
    routings: pd.DataFrame
    """part, step, machine, minutes_per_lot, [setup_minutes, setup_cost]; groups are expanded to
    their machines, and an item's steps first appear in the order in which lots pass them"""
    machines: pd.DataFrame
    """machine, group"""
    materials: pd.DataFrame
    """material, available"""
    part_materials: pd.DataFrame
    """part, material, quantity"""
    orders: pd.DataFrame
    """The open lines, amended: order_id, line (else its position in the order), product,
    quantity (open, above 0), min_quantity (0 to quantity), margin (its own or the product's),
    priority (Int64, or missing), due (datetime64[s], or missing), customer (or missing),
    [late_cost (or missing)]"""
    capacity: pd.DataFrame
    """Of the first day: machine, minutes"""
    released: pd.DataFrame
    """part, step, machine, lots, [done]"""
    issues: tuple[Issue, ...] = ()
    """Warnings, notes and skipped order lines."""
    days: int = 1
    late_percent_per_day: Decimal = Decimal(2)
    """Of the margin, for a line with no late_cost."""
    items: pd.DataFrame = field(default_factory=pd.DataFrame)
    """item, margin (or missing), on_hand, lot_size (a count), lead_days (Int64, or missing),
    holding_cost, unit (or missing)"""
    receipts: pd.DataFrame = field(default_factory=pd.DataFrame)
    """item, date (datetime64[s], not before `day`; it may be after the horizon), quantity,
    reference (or missing). Of things that share a name, a material gets it before a part, and a
    part before a product."""
    later_capacity: pd.DataFrame = field(default_factory=pd.DataFrame)
    """For each machine of `capacity` and each day after the first: day (datetime64[s]), machine,
    minutes"""

    @property
    def has_item_layout(self) -> bool:
        return not self.items.empty

    def tables(self) -> dict[str, pd.DataFrame]:
        """What `pmd.load` takes. Those of `HORIZON_TABLE_NAMES` are left out if empty."""
        in_use = [name for name in HORIZON_TABLE_NAMES if not getattr(self, name).empty]
        return {name: getattr(self, name) for name in (*TABLE_NAMES, *in_use)}
