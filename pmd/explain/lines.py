"""What the customers get: the tables by order line."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pmd.explain.columns import dates, rows_of
from pmd.model import Plan
from pmd.model.shipments import completion_day, first_shipment_day
from pmd.translate import Translation
from pmd.translate.anchor import LINE_KEY
from pmd.translate.arrays import day_numbers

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


def promises(
    translation: Translation, plan: Plan, limited_by: pd.Series, limit_name: pd.Series
) -> pd.DataFrame:
    plant, problem, due = translation.plant, translation.problem, translation.plant.orders["due"]
    first, last = first_shipment_day(plan.shipments), completion_day(problem, plan.shipments)
    is_complete, due_day = last < plant.days, day_numbers(due, plant.day)
    days_late = np.where(problem.line_is_due, np.maximum(last - due_day, 0), 0)
    status = np.select(
        [is_complete & (days_late > 0), is_complete, due_day >= plant.days],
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
        overdue=due_day < 0,
        limited_by=limited_by,
        limit_name=limit_name,
    )


def schedule_shipments(translation: Translation, plan: Plan) -> pd.DataFrame:
    plant = translation.plant
    day, line = np.nonzero(plan.shipments.T)
    days_late = np.maximum(day - day_numbers(plant.orders["due"], plant.day)[line], 0)
    shipments = rows_of(plant.orders[LINE_KEY], line)
    shipments.insert(0, "day", dates(plant, day))
    return shipments.assign(
        units=plan.shipments[line, day], days_late=days_late * translation.problem.line_is_due[line]
    )
