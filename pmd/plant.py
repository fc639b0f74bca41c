"""A plant's validated tables for one day."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from pmd.errors import Issue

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


@dataclass(frozen=True, eq=False)
class Plant:
    """Clean tables, each with all its columns and a 0-based index; an absent file is empty.

    Names, `step` and `line` are text, counts are int64, and other amounts are `Decimal`.
    """

    day: date
    products: pd.DataFrame
    """product, margin, on_hand (a count)"""
    parts: pd.DataFrame
    """part, lot_size (a count), on_hand"""
    bom: pd.DataFrame
    """product, part, quantity"""
    routings: pd.DataFrame
    """part, step, machine, minutes_per_lot; groups are expanded to their machines"""
    machines: pd.DataFrame
    """machine, group"""
    materials: pd.DataFrame
    """material, available"""
    part_materials: pd.DataFrame
    """part, material, quantity"""
    orders: pd.DataFrame
    """The open lines, amended: order_id, line (else its position in the order), product,
    quantity (open, above 0), min_quantity (0 to quantity), margin (its own or the product's),
    priority (Int64, or missing), due (datetime64[s], or missing), customer (or missing)"""
    capacity: pd.DataFrame
    """machine, minutes"""
    released: pd.DataFrame
    """part, step, machine, lots"""
    issues: tuple[Issue, ...] = ()
    """Warnings, notes and skipped order lines."""

    def tables(self) -> dict[str, pd.DataFrame]:
        return {name: getattr(self, name) for name in TABLE_NAMES}
