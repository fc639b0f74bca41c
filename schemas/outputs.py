"""The tables of a plan, as they are stored, less `run_id`.

They are schema objects because pandera's class syntax imports Dask, where that is installed, which
would add a second to every command.
"""

import numpy as np
import pandas as pd
import pandera.pandas as pa

BLOCKERS = ("machine", "material", "part")
REASONS = (*BLOCKERS, "minimum", "margin", "search", "resource", "route")
STATUSES = ("on time", "late", "unfinished", "not due")
KINDS = ("product", "part", "material")
SOURCES = ("stock", "receipt", "build", "purchase")
ACTIONS = ("bring forward", "can wait", "cancel")
SAFETY_STOCK, FORECAST = "safety stock", "forecast"
"""In pegging, these stand for the order of a row whose line is empty."""

_NOT_NEGATIVE, _POSITIVE = pa.Check.ge(0), pa.Check.gt(0)


def _text(*, one_of: tuple[str, ...] = (), nullable: bool = False) -> pa.Column:
    checks = [pa.Check.isin(one_of)] if one_of else []
    return pa.Column(pd.StringDtype(na_value=np.nan), checks, nullable=nullable)


def _count(check: pa.Check = _NOT_NEGATIVE) -> pa.Column:
    return pa.Column("int64", check)


def _amount(check: pa.Check = _NOT_NEGATIVE, *, nullable: bool = False) -> pa.Column:
    return pa.Column("float64", check, nullable=nullable)


def _day(*, nullable: bool = False) -> pa.Column:
    return pa.Column("datetime64[s]", nullable=nullable)


def _share() -> pa.Column:
    return _amount(pa.Check.in_range(0, 1), nullable=True)


def _table(*key: str, **columns: pa.Column) -> pa.DataFrameSchema:
    return pa.DataFrameSchema(columns, unique=list(key) or None, strict=True, ordered=True)


_FIRST_DAY = {
    "plan_orders": _table(
        order_id=_text(),
        line=_text(),
        product=_text(),
        customer=_text(nullable=True),
        priority=pa.Column("Int64", nullable=True),
        due=_day(nullable=True),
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

_LINE = {"order_id": _text(), "line": _text(), "product": _text()}

_HORIZON = {
    "promises": _table(
        **_LINE,
        customer=_text(nullable=True),
        priority=pa.Column("Int64", nullable=True),
        due=_day(nullable=True),
        ordered=_count(_POSITIVE),
        planned=_count(),
        margin=pa.Column("float64"),
        first_shipment=_day(nullable=True),
        complete_on=_day(nullable=True),
        days_late=pa.Column("Int64", _NOT_NEGATIVE, nullable=True),
        status=_text(one_of=STATUSES),
        overdue=pa.Column("bool"),
        limited_by=_text(one_of=REASONS, nullable=True),
        limit_name=_text(nullable=True),
        reason=_text(nullable=True),
        complete_at=_day(nullable=True),
        chance=_share(),
        safe_date=_day(nullable=True),
    ),
    "schedule_builds": _table(
        day=_day(),
        item=_text(),
        kind=_text(one_of=KINDS),
        lots=_count(_POSITIVE),
        pieces=_count(_POSITIVE),
        ready_on=_day(),
    ),
    "schedule_lots": _table(
        day=_day(),
        item=_text(),
        step=_text(),
        machine=_text(),
        lots=_count(_POSITIVE),
        setup_minutes=_amount(),
        minutes=_amount(),
        released=_count(),
        sequence=_count(_POSITIVE),
    ),
    "schedule_shipments": _table(
        day=_day(),
        **_LINE,
        units=_count(_POSITIVE),
        days_late=_count(),
        ships_at=_day(nullable=True),
    ),
    "schedule_load": _table(
        day=_day(),
        machine=_text(),
        capacity_minutes=_amount(),
        load_minutes=_amount(),
        setup_minutes=_amount(),
        utilization=_share(),
        hour_value_estimate=_amount(nullable=True),
    ),
    "schedule_stock": _table(
        day=_day(),
        item=_text(),
        kind=_text(one_of=KINDS),
        received=_amount(),
        made=_amount(),
        bought=_amount(),
        used=_amount(),
        shipped=_amount(),
        stock=_amount(),
    ),
    "purchases": _table(
        item=_text(), order_by=_day(), needed_on=_day(), quantity=_amount(_POSITIVE)
    ),
    "pegging": _table(
        **_LINE,
        item=_text(),
        kind=_text(one_of=KINDS),
        source=_text(one_of=SOURCES),
        day=_day(),
        quantity=_amount(_POSITIVE),
    ),
    "shortages": _table(
        item=_text(),
        kind=_text(one_of=KINDS),
        needed=_amount(_POSITIVE),
        on_hand=_amount(),
        receipts=_amount(),
        shortage=_amount(_POSITIVE),
        planned_purchases=_amount(),
        lead_days=pa.Column("Int64", _NOT_NEGATIVE, nullable=True),
        lines=_count(),
    ),
    "shortage_lines": _table(item=_text(), **_LINE, quantity=_amount(_POSITIVE)),
}

_TIMETABLE = {
    "work_orders": _table(
        "work_order",
        work_order=_text(),
        item=_text(),
        kind=_text(one_of=KINDS),
        lots=_count(_POSITIVE),
        pieces=_count(),
        starts_at=_day(nullable=True),
        ready_at=_day(nullable=True),
        status=_text(one_of=("proposed", "open", "released")),
    ),
    "work_order_lines": _table(work_order=_text(), **_LINE),
    "operations": _table(
        "work_order",
        "step",
        work_order=_text(),
        item=_text(),
        step=_text(),
        machine=_text(nullable=True),
        lots=_count(_POSITIVE),
        setup_at=_day(nullable=True),
        starts_at=_day(nullable=True),
        ends_at=_day(nullable=True),
        setup_minutes=_amount(),
        run_minutes=_amount(),
        sequence=_count(_POSITIVE),
        not_before=_day(nullable=True),
        fixed=_text(one_of=("running", "pinned", "frozen"), nullable=True),
        waited_minutes=_amount(),
        waited_for=_text(nullable=True),
        behind=_text(nullable=True),
    ),
    "time_use": _table(
        day=_day(),
        name=_text(),
        kind=_text(one_of=("machine", "resource")),
        run_minutes=_amount(),
        setup_minutes=_amount(),
        waiting_minutes=_amount(),
        closed_minutes=_amount(),
    ),
}

_SUPPLY = {
    "stock_alerts": _table(
        day=_day(),
        item=_text(),
        safety_stock=_amount(_POSITIVE),
        stock=_amount(),
        short=_amount(_POSITIVE),
    ),
    "forecast_cover": _table(
        day=_day(), product=_text(), forecast=_amount(), set_aside=_amount(), short=_amount()
    ),
    "substitutions": _table(
        day=_day(),
        parent=_text(),
        work_order=_text(nullable=True),
        lots=_count(_POSITIVE),
        pieces=_count(_POSITIVE),
        component=_text(),
        replaced=_amount(_POSITIVE),
        substitute=_text(),
        quantity=_amount(_POSITIVE),
    ),
    "receipt_actions": _table(
        reference=_text(nullable=True),
        supplier=_text(nullable=True),
        item=_text(),
        date=_day(),
        quantity=_amount(_POSITIVE),
        action=_text(one_of=ACTIONS),
        needed_on=_day(nullable=True),
        order_id=_text(nullable=True),
        line=_text(nullable=True),
    ),
}

OUTPUTS = _FIRST_DAY | _HORIZON | _TIMETABLE | _SUPPLY
HORIZON_TABLES = tuple(_HORIZON)


def empty_table(name: str) -> pd.DataFrame:
    types = {key: column.dtype.type for key, column in OUTPUTS[name].columns.items()}
    days = {key: "datetime64[s]" for key, dtype in types.items() if dtype.kind == "M"}
    return pd.DataFrame({key: pd.Series(dtype=dtype) for key, dtype in (types | days).items()})
