"""What the customers get: the tables by order line."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pmd.explain.columns import dates, rows_of
from pmd.model import Plan
from pmd.model.shipments import completion_day, first_shipment_day
from pmd.model.timetable import rows
from pmd.model.timetable_stock import departures
from pmd.schemas.outputs import empty_table
from pmd.translate import Translation
from pmd.translate.anchor import LINE_KEY
from pmd.translate.arrays import day_numbers
from pmd.translate.days import due_days

_DESCRIPTION = [*LINE_KEY, "customer", "priority", "due"]


class Explanation(NamedTuple):
    """Why lines get less than their quantity."""

    limited_by: pd.Series
    limit_name: pd.Series
    order_limits: pd.DataFrame
    notes: list[str]


def plan_orders(translation: Translation, plan: Plan, why: Explanation) -> pd.DataFrame:
    problem = translation.problem
    return translation.plant.orders[_DESCRIPTION].assign(
        tier=problem.line_tier + 1,
        ordered=problem.line_quantity,
        planned=plan.shipments[:, 0],
        margin=problem.line_margin,
        limited_by=why.limited_by,
        limit_name=why.limit_name,
    )


def promises(translation: Translation, plan: Plan, by_line: pd.DataFrame) -> pd.DataFrame:
    """`by_line` has the columns from limited_by on, or the first few of them."""
    plant, problem, due = translation.plant, translation.problem, translation.plant.orders["due"]
    first, last = first_shipment_day(plan.shipments), completion_day(problem, plan.shipments)
    is_complete, due_day = last < plant.days, due_days(plant)
    days_late = np.where(problem.line_is_due, np.maximum(last - due_day, 0), 0)
    is_late = days_late > 0
    if problem.clock:  # A line with a due time can be late on its due day.
        is_late |= by_line["limited_by"].notna().to_numpy()
    further = empty_table("promises").loc[:, "limited_by":].reindex(by_line.index).assign(**by_line)
    status = np.select(
        [is_complete & is_late, is_complete, due.notna() & (due_day >= plant.days)],
        ["late", "on time", "not due"],
        "unfinished",
    )
    return plant.orders[_DESCRIPTION].assign(
        ordered=problem.line_quantity,
        planned=plan.units,
        margin=problem.line_margin,
        first_shipment=dates(plant, first).where(first < plant.days),
        complete_on=dates(plant, last).where(is_complete),
        days_late=pd.Series(days_late, dtype="Int64").where(is_complete),
        status=pd.Series(status, dtype="str"),
        overdue=day_numbers(due, plant.day) < 0,
        **further,
    )


def schedule_shipments(translation: Translation, plan: Plan) -> pd.DataFrame:
    plant = translation.plant
    day, line = np.nonzero(plan.shipments.T)
    units, ships_at = plan.shipments[line, day], np.full(len(day), "NaT", "datetime64[s]")
    if plan.timetable is not None:
        order = np.lexsort((plan.timetable.shipments.line, plan.timetable.shipments.leaves))
        line, units, _, leaves = rows(plan.timetable.shipments, order)
        day = departures(translation.problem, plan.timetable).day[order]
        ships_at = np.datetime64(plant.day, "s") + leaves
    days_late = np.maximum(day - due_days(plant)[line], 0)
    shipments = rows_of(plant.orders[LINE_KEY], line)
    shipments.insert(0, "day", dates(plant, day))
    return shipments.assign(
        units=units, days_late=days_late * translation.problem.line_is_due[line], ships_at=ships_at
    )
