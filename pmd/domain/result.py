"""A verified plan as tables."""

import math
from dataclasses import dataclass, field
from datetime import date

import pandas as pd

from pmd.schemas.outputs import empty_table


@dataclass(frozen=True, eq=False)
class Result:
    """A verified plan. Its tables are those of the database, without `run_id`.

    `throughput` and the tables up to `material_utilization` describe the first day. `bound` and
    `gap` are on `value`.
    """

    plan_date: date
    solver: str
    seed: int
    throughput: float
    bound: float
    gap: float
    stop_reason: str
    solve_seconds: float

    plan_orders: pd.DataFrame
    """order_id, line, product, customer, priority, due, tier (from 1), ordered, planned,
    margin (per unit), limited_by, limit_name"""
    plan_products: pd.DataFrame
    """product, ordered, planned, from_stock, throughput"""
    plan_lots: pd.DataFrame
    """part, step, machine, lots, released, pieces, minutes"""
    order_limits: pd.DataFrame
    """All that blocks each short line: order_id, line, product, limited_by (machine, material
    or part), limit_name, part, step, needed, free, missing"""
    machine_utilization: pd.DataFrame
    """machine, machine_group, capacity_minutes, load_minutes, utilization, hour_value_estimate"""
    part_utilization: pd.DataFrame
    """part, on_hand, made, used, utilization"""
    material_utilization: pd.DataFrame
    """material, available, used, utilization, unit_value_estimate"""
    convergence: pd.DataFrame
    """iteration, seconds, throughput, found_by"""
    input_issues: pd.DataFrame
    """severity, file, row, column_name, message"""

    days: int = 1
    value: float = math.nan
    """Margin shipped, less lateness, holding cost and setup cost. Default: the throughput."""
    book: float = math.nan
    """The margin of all open lines that earn one. Default: that of `plan_orders`."""

    promises: pd.DataFrame = field(default_factory=lambda: empty_table("promises"))
    """A row for each open line, in the plant's order: order_id, line, product, customer, priority,
    due, ordered, planned, margin, first_shipment, complete_on, days_late, status (on time, late,
    unfinished or not due), overdue (due before the planning day), limited_by, limit_name; and from
    a timetable reason (in words), complete_at, chance and safe_date"""
    schedule_builds: pd.DataFrame = field(default_factory=lambda: empty_table("schedule_builds"))
    """day, item, kind (product or part), lots, pieces, ready_on"""
    schedule_lots: pd.DataFrame = field(default_factory=lambda: empty_table("schedule_lots"))
    """day, item, step, machine, lots, setup_minutes, minutes (the setup included), released,
    sequence (from 1, on that machine and day)"""
    schedule_shipments: pd.DataFrame = field(
        default_factory=lambda: empty_table("schedule_shipments")
    )
    """day, order_id, line, product, units, days_late, ships_at (from a timetable)"""
    schedule_load: pd.DataFrame = field(default_factory=lambda: empty_table("schedule_load"))
    """day, machine, capacity_minutes, load_minutes (setups included), setup_minutes, utilization,
    hour_value_estimate"""
    schedule_stock: pd.DataFrame = field(default_factory=lambda: empty_table("schedule_stock"))
    """The first day, and those on which it changes: day, item, kind, received (all that arrives),
    made and bought (of that), used, shipped, stock (at the end of the day)"""
    purchases: pd.DataFrame = field(default_factory=lambda: empty_table("purchases"))
    """item, order_by, needed_on, quantity"""
    pegging: pd.DataFrame = field(default_factory=lambda: empty_table("pegging"))
    """What each line takes, at every level: order_id, line, product, item, kind, source (stock,
    receipt, build or purchase), day (of the build, the receipt or the need), quantity"""
    shortages: pd.DataFrame = field(default_factory=lambda: empty_table("shortages"))
    """Bought items that the whole order book lacks: item, kind, needed, on_hand, receipts,
    shortage, planned_purchases, lead_days, lines (that wait for it)"""
    shortage_lines: pd.DataFrame = field(default_factory=lambda: empty_table("shortage_lines"))
    """item, order_id, line, product, quantity (that the line lacks)"""

    work_orders: pd.DataFrame = field(default_factory=lambda: empty_table("work_orders"))
    """This and the next three are a timetable's: work_order, item, kind, lots, pieces, starts_at,
    ready_at, status (proposed, open or released). Times beyond the horizon are missing."""
    work_order_lines: pd.DataFrame = field(default_factory=lambda: empty_table("work_order_lines"))
    """The lines that each serves, at any level: work_order, order_id, line, product"""
    operations: pd.DataFrame = field(default_factory=lambda: empty_table("operations"))
    """work_order, item, step, machine (missing outside), lots, setup_at, starts_at, ends_at,
    setup_minutes, run_minutes, sequence, not_before, fixed, waited_minutes, waited_for, behind"""
    time_use: pd.DataFrame = field(default_factory=lambda: empty_table("time_use"))
    """day, name, kind (machine or resource), run_minutes, setup_minutes, waiting_minutes,
    closed_minutes"""

    stock_alerts: pd.DataFrame = field(default_factory=lambda: empty_table("stock_alerts"))
    """The days under it: day, item, safety_stock, stock (less what is set aside), short"""
    forecast_cover: pd.DataFrame = field(default_factory=lambda: empty_table("forecast_cover"))
    """day, product, forecast (the day's share), set_aside (on that day), short (so far)"""
    substitutions: pd.DataFrame = field(default_factory=lambda: empty_table("substitutions"))
    """day, parent, work_order (in a timetable), lots, pieces, component, replaced, substitute,
    quantity"""
    receipt_actions: pd.DataFrame = field(default_factory=lambda: empty_table("receipt_actions"))
    """reference, supplier, item, date, quantity, action (bring forward, can wait or cancel),
    needed_on; and for one to bring forward, a row for each late order_id and line"""

    def __post_init__(self) -> None:
        if math.isnan(self.value):
            object.__setattr__(self, "value", self.throughput)
        if math.isnan(self.book):
            margins = self.plan_orders["margin"].clip(lower=0) * self.plan_orders["ordered"]
            object.__setattr__(self, "book", math.fsum(margins))
