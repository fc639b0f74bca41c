"""The part of a result that a timetable gives in its own way."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pmd.domain.errors import Issue
from pmd.explain.columns import dates
from pmd.explain.timetable import tables
from pmd.explain.timetable.late_lines import LateLines, complete_at
from pmd.explain.timetable.pins import missed_pins
from pmd.explain.timetable.schedule import Schedule
from pmd.explain.timetable.waits import Waits
from pmd.model import Amounts, Solution
from pmd.model.clock import DAY, NEVER
from pmd.settings.risk import RiskSettings
from pmd.solvers.timetable.risk import completion_moments

SAFE_SHARE = 0.9


def own_tables(schedule: Schedule, waits: Waits, solution: Solution) -> dict[str, pd.DataFrame]:
    use = tables.time_use(schedule)
    return {
        "work_orders": tables.work_orders(schedule),
        "work_order_lines": tables.work_order_lines(schedule),
        "operations": tables.operations(schedule, waits),
        "time_use": use,
        "schedule_builds": tables.schedule_builds(schedule),
        "schedule_lots": tables.schedule_lots(schedule),
        "schedule_load": tables.schedule_load(schedule, use, solution.machine_prices),
    }


def promise_columns(
    schedule: Schedule, waits: Waits, solution: Solution, stock: Amounts, risk: RiskSettings | None
) -> pd.DataFrame:
    """limited_by, limit_name, reason, complete_at, and with `risk` also chance and safe_date."""
    clock, complete = schedule.clock, complete_at(schedule, solution.plan)
    table = LateLines(schedule, waits, solution.plan, stock).table()
    table = table.assign(complete_at=schedule.times(complete))
    if risk is None or not risk.runs:
        return table
    moments = completion_moments(schedule.shop, schedule.timetable, risk)
    promised, days = (
        (x - ~clock.line_is_timed).clip(max=NEVER) // DAY for x in (complete, moments)
    )
    safe = np.maximum(np.quantile(days, SAFE_SHARE, axis=0, method="higher"), promised)
    is_complete = complete < NEVER
    return table.assign(
        chance=np.where(is_complete, (days <= promised).mean(axis=0), np.nan),
        safe_date=dates(schedule.plant, safe.clip(max=36_500)).where(safe < NEVER // DAY),
    )


def warnings_of(schedule: Schedule) -> Iterator[Issue]:
    orders, status = schedule.orders, schedule.status
    yield from schedule.firm.issues
    yield from missed_pins(schedule.translation, schedule.timetable)
    is_idle = (status == "open") & ~np.isin(np.arange(len(status)), schedule.served["order"])
    is_unneeded = is_idle & (orders.ready < NEVER)
    due = np.append(schedule.clock.firm_orders.due, NEVER)[orders.firm]
    is_overrun = (status == "released") & (orders.ready > due) & (orders.ready < NEVER)
    is_overrun &= schedule.operations.ends[schedule.timetable.operation_start[1:] - 1] > due
    for chosen, what in (
        (
            is_unneeded,
            "no planned order line needs these open work orders, which are planned all the same",
        ),
        (orders.ready >= NEVER, "these work orders do not end within the horizon"),
        (is_overrun, "these released lots do not end on the planning day"),
    ):
        if names := orders.name[chosen].tolist():
            more = f" and {len(names) - 10} more" * (len(names) > 10)
            yield Issue("warning", "", f"{what}: {', '.join(names[:10])}{more}")
