"""The tables of a plan, as they are stored, less `run_id`."""

from typing import Annotated

import numpy as np
import pandas as pd
import pandera.pandas as pa

Text = Annotated[pd.StringDtype, None, np.nan]
"""pandas' own text type. Unlike `str`, it is checked once and not cell by cell."""

BLOCKERS = ("machine", "material", "part")
REASONS = (*BLOCKERS, "minimum", "margin", "search")


class Output(pa.DataFrameModel):
    class Config:
        strict = True
        ordered = True


class PlanOrders(Output):
    order_id: Text
    line: Text
    product: Text
    customer: Text = pa.Field(nullable=True)
    priority: pd.Int64Dtype = pa.Field(nullable=True)
    due: np.datetime64 = pa.Field(nullable=True)
    tier: int = pa.Field(ge=1)
    ordered: int = pa.Field(gt=0)
    planned: int = pa.Field(ge=0)
    margin: float
    limited_by: Text = pa.Field(nullable=True, isin=REASONS)
    limit_name: Text = pa.Field(nullable=True)


class PlanProducts(Output):
    product: Text = pa.Field(unique=True)
    ordered: int = pa.Field(ge=0)
    planned: int = pa.Field(ge=0)
    from_stock: int = pa.Field(ge=0)
    throughput: float = pa.Field(ge=0)


class PlanLots(Output):
    part: Text
    step: Text
    machine: Text
    lots: int = pa.Field(gt=0)
    released: int = pa.Field(ge=0)
    pieces: int = pa.Field(gt=0)
    minutes: float = pa.Field(ge=0)

    class Config:
        unique = ["part", "step", "machine"]  # noqa: RUF012


class OrderLimits(Output):
    order_id: Text
    line: Text
    product: Text
    limited_by: Text = pa.Field(isin=BLOCKERS)
    limit_name: Text
    part: Text = pa.Field(nullable=True)
    step: Text = pa.Field(nullable=True)
    needed: float = pa.Field(gt=0)
    free: float = pa.Field(ge=0)
    missing: float = pa.Field(gt=0)


class MachineUtilization(Output):
    machine: Text = pa.Field(unique=True)
    machine_group: Text = pa.Field(nullable=True)
    capacity_minutes: float = pa.Field(ge=0)
    load_minutes: float = pa.Field(ge=0)
    utilization: float = pa.Field(nullable=True, ge=0, le=1)
    hour_value_estimate: float = pa.Field(nullable=True, ge=0)


class PartUtilization(Output):
    part: Text = pa.Field(unique=True)
    on_hand: float = pa.Field(ge=0)
    made: float = pa.Field(ge=0)
    used: float = pa.Field(ge=0)
    utilization: float = pa.Field(nullable=True, ge=0, le=1)


class MaterialUtilization(Output):
    material: Text = pa.Field(unique=True)
    available: float = pa.Field(ge=0)
    used: float = pa.Field(ge=0)
    utilization: float = pa.Field(nullable=True, ge=0, le=1)
    unit_value_estimate: float = pa.Field(nullable=True, ge=0)


class Convergence(Output):
    iteration: int = pa.Field(ge=0)
    seconds: float = pa.Field(ge=0)
    throughput: float
    found_by: Text


class InputIssues(Output):
    severity: Text = pa.Field(isin=("error", "warning", "info"))
    file: Text = pa.Field(nullable=True)
    row: pd.Int64Dtype = pa.Field(nullable=True)
    column_name: Text = pa.Field(nullable=True)
    message: Text


OUTPUTS: dict[str, type[Output]] = {
    "plan_orders": PlanOrders,
    "plan_products": PlanProducts,
    "plan_lots": PlanLots,
    "order_limits": OrderLimits,
    "machine_utilization": MachineUtilization,
    "part_utilization": PartUtilization,
    "material_utilization": MaterialUtilization,
    "convergence": Convergence,
    "input_issues": InputIssues,
}
