"""The tables of a plan, as they are stored, less `run_id`.

They are schema objects because pandera's class syntax imports Dask, where that is installed, which
would add a second to every command.
"""

import numpy as np
import pandas as pd
import pandera.pandas as pa

BLOCKERS = ("machine", "material", "part")
REASONS = (*BLOCKERS, "minimum", "margin", "search")

_NOT_NEGATIVE, _POSITIVE = pa.Check.ge(0), pa.Check.gt(0)


def _text(*, one_of: tuple[str, ...] = (), nullable: bool = False) -> pa.Column:
    checks = [pa.Check.isin(one_of)] if one_of else []
    return pa.Column(pd.StringDtype(na_value=np.nan), checks, nullable=nullable)


def _count(check: pa.Check = _NOT_NEGATIVE) -> pa.Column:
    return pa.Column("int64", check)


def _amount(check: pa.Check = _NOT_NEGATIVE, *, nullable: bool = False) -> pa.Column:
    return pa.Column("float64", check, nullable=nullable)


def _share() -> pa.Column:
    return _amount(pa.Check.in_range(0, 1), nullable=True)


def _table(*key: str, **columns: pa.Column) -> pa.DataFrameSchema:
    return pa.DataFrameSchema(columns, unique=list(key) or None, strict=True, ordered=True)


OUTPUTS = {
    "plan_orders": _table(
        order_id=_text(),
        line=_text(),
        product=_text(),
        customer=_text(nullable=True),
        priority=pa.Column("Int64", nullable=True),
        due=pa.Column("datetime64[s]", nullable=True),
        tier=_count(_POSITIVE),
        ordered=_count(_POSITIVE),
        planned=_count(),
        margin=pa.Column("float64"),
        limited_by=_text(one_of=REASONS, nullable=True),
        limit_name=_text(nullable=True),
    ),
    "plan_products": _table(
        "product",
        product=_text(),
        ordered=_count(),
        planned=_count(),
        from_stock=_count(),
        throughput=_amount(),
    ),
    "plan_lots": _table(
        "part",
        "step",
        "machine",
        part=_text(),
        step=_text(),
        machine=_text(),
        lots=_count(_POSITIVE),
        released=_count(),
        pieces=_count(_POSITIVE),
        minutes=_amount(),
    ),
    "order_limits": _table(
        order_id=_text(),
        line=_text(),
        product=_text(),
        limited_by=_text(one_of=BLOCKERS),
        limit_name=_text(),
        part=_text(nullable=True),
        step=_text(nullable=True),
        needed=_amount(_POSITIVE),
        free=_amount(),
        missing=_amount(_POSITIVE),
    ),
    "machine_utilization": _table(
        "machine",
        machine=_text(),
        machine_group=_text(nullable=True),
        capacity_minutes=_amount(),
        load_minutes=_amount(),
        utilization=_share(),
        hour_value_estimate=_amount(nullable=True),
    ),
    "part_utilization": _table(
        "part",
        part=_text(),
        on_hand=_amount(),
        made=_amount(),
        used=_amount(),
        utilization=_share(),
    ),
    "material_utilization": _table(
        "material",
        material=_text(),
        available=_amount(),
        used=_amount(),
        utilization=_share(),
        unit_value_estimate=_amount(nullable=True),
    ),
    "convergence": _table(
        iteration=_count(),
        seconds=_amount(),
        throughput=pa.Column("float64"),
        found_by=_text(),
    ),
    "input_issues": _table(
        severity=_text(one_of=("error", "warning", "info")),
        file=_text(nullable=True),
        row=pa.Column("Int64", nullable=True),
        column_name=_text(nullable=True),
        message=_text(),
    ),
}
