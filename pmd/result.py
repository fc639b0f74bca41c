"""A verified plan as tables, and what is recorded about the run that made it."""

from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from typing import Literal, TypeAlias
from uuid import uuid4

import pandas as pd

from pmd.plant import Plant
from pmd.settings import Settings

Trigger: TypeAlias = Literal["manual", "schedule", "replan", "replay", "whatif", "frontier"]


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


@dataclass(frozen=True, eq=False)
class Run:
    """Everything that the store keeps of one run."""

    result: Result
    plant: Plant
    settings: Settings
    trigger: Trigger = "manual"
    cause: str | None = None
    """What set it off: the changed files, or a scenario's name."""
    previous_run_id: str | None = None
    """The plan that it followed."""
    frontier: pd.DataFrame | None = None
    """point, throughput, full_lines, total_lines, proven, chosen"""
    run_id: str = field(default_factory=lambda: uuid4().hex[:12])
    created_at: datetime = field(default_factory=lambda: datetime.now(UTC))
