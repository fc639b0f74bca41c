"""How far a plan keeps safety stock and covers the forecast, and where it uses substitutes."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pmd.explain.columns import dates
from pmd.model import Counts, Plan
from pmd.model.stock import StockFlows
from pmd.model.substitution import substitutions
from pmd.schemas.outputs import empty_table
from pmd.translate import Translation


def stock_alerts(translation: Translation, plan: Plan, flows: StockFlows) -> pd.DataFrame:
    if not (reserve := plan.reserve):
        return empty_table("stock_alerts")
    problem, free = translation.problem, flows.stock - reserve.set_aside
    day, item = np.nonzero((free < reserve.safety_stock[:, None]).T)
    return pd.DataFrame(
        {"day": dates(translation.plant, day), "item": _names(translation, item)}
    ).assign(
        safety_stock=problem.as_floats(reserve.safety_stock[item]),
        stock=problem.as_floats(free[item, day]),
        short=problem.as_floats(reserve.safety_stock[item] - free[item, day]),
    )


def forecast_cover(translation: Translation, plan: Plan, forecast: Counts) -> pd.DataFrame:
    if not plan.reserve:
        return empty_table("forecast_cover")
    so_far, forecast = translation.problem.as_floats(plan.reserve.set_aside), forecast[:, :-1]
    set_aside = np.diff(so_far, axis=1, prepend=0)
    day, item = np.nonzero((forecast + set_aside).T)
    return pd.DataFrame(
        {"day": dates(translation.plant, day), "product": _names(translation, item)}
    ).assign(
        forecast=forecast[item, day].astype(np.float64),
        set_aside=set_aside[item, day],
        short=(forecast.cumsum(axis=1) - so_far)[item, day].clip(0),
    )


def substitutions_of(
    translation: Translation, plan: Plan, work_orders: NDArray[np.object_] | None = None
) -> pd.DataFrame:
    """`work_orders` has the names of a timetable's."""
    problem = translation.problem
    uses = sorted(substitutions(problem, plan), key=lambda use: (use.moment, use.row))
    if not uses:
        return empty_table("substitutions")
    day, row, order, pieces, component, substitute = np.array(
        [(x.day, x.row, x.order, x.pieces, x.component, x.substitute) for x in uses], np.int64
    ).T
    parent = problem.bom_parent[row]
    return pd.DataFrame({"day": dates(translation.plant, day)}).assign(
        parent=_names(translation, parent),
        work_order=pd.Series(
            [None] * len(uses) if work_orders is None else work_orders[order], dtype="str"
        ),
        lots=-(-pieces // problem.item_lot_size[parent]),
        pieces=pieces,
        component=_names(translation, component),
        replaced=[use.replaced / problem.scale for use in uses],
        substitute=_names(translation, substitute),
        quantity=[use.quantity / problem.scale for use in uses],
    )


def _names(translation: Translation, items: Counts) -> pd.Series:
    return translation.catalogue.items["item"].take(items).reset_index(drop=True)
