"""A plant's validated tables."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from functools import partial

import pandas as pd

from pmd.domain.errors import Issue
from pmd.schemas.tables import kept_columns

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
TIMETABLE_TABLE_NAMES = (
    *("shifts", "downtime", "changeovers", "item_attributes", "resources", "needs"),
    *("work_orders", "progress", "pins"),
)
SUPPLY_TABLE_NAMES = ("forecast", "substitutes")
FURTHER_TABLE_NAMES = (*HORIZON_TABLE_NAMES, *TIMETABLE_TABLE_NAMES, *SUPPLY_TABLE_NAMES)
EVERY_WEEKDAY = (0, 1, 2, 3, 4, 5, 6)


def _no_rows(table: str) -> pd.DataFrame:
    columns = kept_columns(table)
    return pd.DataFrame({name: pd.Series(dtype=column.dtype) for name, column in columns.items()})


@dataclass(frozen=True, eq=False)
class Plant:
    """Clean tables, each with all its columns and a 0-based index; an absent file is empty.

    Names, `step` and `line` are text, counts are int64, and other amounts are `Decimal`, or
    `Fraction` where no decimal is exact. Amounts are in their item's unit. Moments are
    datetime64[s], on the plant's wall clock.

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
    """product, part, quantity, [valid_from, valid_to (both included; each is missing unless it
    leaves out a day of the horizon)]. `routings` and `part_materials` may have these dates too."""
    routings: pd.DataFrame
    """part, step, machine, minutes_per_lot (or for a cycle, of lots_per_cycle lots or fewer),
    [lots_per_cycle, setup_minutes, setup_cost, wait_minutes]; groups are expanded to their
    machines, and an item's steps first appear in the order in which lots pass them. A step that is
    done outside has the machine "", and only its wait."""
    machines: pd.DataFrame
    """machine, group, [set_up_for, like (each may be missing)]; a row for each of a machine's
    groups. In a timetable, one in no group has a row too if it has one of the other two. `like` is
    the name as written, of NAME#1 and NAME#2."""
    materials: pd.DataFrame
    """material, available"""
    part_materials: pd.DataFrame
    """part, material, quantity"""
    orders: pd.DataFrame
    """The open lines, amended: order_id, line (else its position in the order), product,
    quantity (open, above 0), min_quantity (0 to quantity), margin (its own or the product's),
    priority (Int64, or missing), due (datetime64[s], or missing), customer (or missing),
    [late_cost (or missing), due_time (Int64 seconds from 00:00, or missing)]. The two quantities
    are float64 if any is a part of a unit."""
    capacity: pd.DataFrame
    """Of the first day: machine, minutes. In a timetable, this and `later_capacity` follow from
    `shifts` and `downtime`, by `pmd.domain.open_time.daily_capacity`."""
    released: pd.DataFrame
    """part, step, machine, lots, [done]"""
    issues: tuple[Issue, ...] = ()
    """Warnings, notes and skipped order lines."""
    days: int = 1
    late_percent_per_day: Decimal = Decimal(2)
    """Of the margin, for a line with no late_cost."""
    items: pd.DataFrame = field(default_factory=pd.DataFrame)
    """item, margin (or missing), on_hand, lot_size (a count), lead_days (Int64, or missing),
    holding_cost, unit (or missing), [supplier (or missing), safety_stock, min_purchase,
    purchase_multiple (or missing), lead_workdays (Int64, or missing)]"""
    receipts: pd.DataFrame = field(default_factory=pd.DataFrame)
    """item, date (datetime64[s], not before `day`; it may be after the horizon), quantity,
    reference (or missing), [supplier (or missing)]. Of things that share a name, a material gets
    it before a part, and a part before a product."""
    later_capacity: pd.DataFrame = field(default_factory=pd.DataFrame)
    """For each machine of `capacity` and each day after the first: day (datetime64[s]), machine,
    minutes"""
    timetable: bool = False
    """Whether it is planned on the clock. If not, the tables below are empty."""
    now: datetime | None = None
    """Within the horizon. Nothing is planned before it."""
    shifts: pd.DataFrame = field(default_factory=partial(_no_rows, "shifts"))
    """name, starts_at, ends_at: each shift of each machine and resource, within the horizon, by
    name and start. They may touch, never overlap, and have their downtime still in them."""
    downtime: pd.DataFrame = field(default_factory=partial(_no_rows, "downtime"))
    """name (one machine or resource), starts_at, ends_at, reason (or missing). Rows may overlap,
    and reach beyond the horizon."""
    changeovers: pd.DataFrame = field(default_factory=partial(_no_rows, "changeovers"))
    """machine (a machine, a `like`, a group or *), attribute, from_value, to_value, minutes,
    cost"""
    item_attributes: pd.DataFrame = field(default_factory=partial(_no_rows, "item_attributes"))
    """item, attribute, value (may be ""), for each attribute but "item" that changeovers name"""
    resources: pd.DataFrame = field(default_factory=partial(_no_rows, "resources"))
    """resource, count (an amount)"""
    needs: pd.DataFrame = field(default_factory=partial(_no_rows, "needs"))
    """resource, machine (as in `changeovers`), item, step, quantity, during ("setup" or "run");
    what is missing matches all"""
    work_orders: pd.DataFrame = field(default_factory=partial(_no_rows, "work_orders"))
    """The open ones: work_order, item, quantity (pieces), not_before, order_id, line (these three
    may be missing), issued, file, row"""
    progress: pd.DataFrame = field(default_factory=partial(_no_rows, "progress"))
    """Of open work orders: work_order, step, quantity, scrapped, machine (or missing), at (or
    missing), running (at most one row for a machine, and for a step), file, row"""
    pins: pd.DataFrame = field(default_factory=partial(_no_rows, "pins"))
    """work_order (it may be one of the latest plan), step, machine, starts_at (one of the two may
    be missing), file, row"""
    forecast: pd.DataFrame = field(default_factory=partial(_no_rows, "forecast"))
    """product, first_day, last_day, quantity (less what has been delivered on the period's open
    lines), later_workdays (the period's working days after the horizon)"""
    substitutes: pd.DataFrame = field(default_factory=partial(_no_rows, "substitutes"))
    """parent (missing for every parent), component, substitute, ratio; the preferred one first"""
    ship_days: tuple[int, ...] = EVERY_WEEKDAY
    """The weekdays on which orders leave. Monday is 0."""

    brought_back: Mapping[str, str] = field(default_factory=dict)
    """By the name under which pmd released it, the name that today's export has for it."""

    @property
    def has_item_layout(self) -> bool:
        return not self.items.empty

    def tables(self) -> dict[str, pd.DataFrame]:
        """What `pmd.load` takes. Those beyond `TABLE_NAMES` are left out if empty."""
        in_use = [name for name in FURTHER_TABLE_NAMES if not getattr(self, name).empty]
        tables = {name: getattr(self, name) for name in (*TABLE_NAMES, *in_use)}
        if "due_time" in self.orders:  # A bare number would be read as hours.
            times = pd.to_timedelta(self.orders["due_time"], unit="s")
            tables["orders"] = self.orders.assign(due_time=times)
        return tables
