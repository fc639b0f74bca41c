"""A verified plan as tables."""

from dataclasses import dataclass
from datetime import date

import pandas as pd


@dataclass(frozen=True, eq=False)
class Result:
    """A verified plan. Its tables are those of the database, without `run_id`."""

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
