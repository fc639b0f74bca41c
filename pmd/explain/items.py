"""What happens to each item: builds, stock and purchases, day by day."""

import numpy as np
import pandas as pd

from pmd.explain.columns import dates, rows_of, side_by_side
from pmd.model import Counts, Plan
from pmd.model.stock import StockFlows
from pmd.translate import Translation
from pmd.translate.days import last_days_to_order


def schedule_builds(translation: Translation, plan: Plan) -> pd.DataFrame:
    problem = translation.problem
    day, item = np.nonzero(plan.builds.T)
    return _keys(translation, day, item).assign(
        lots=plan.builds[item, day],
        pieces=plan.builds[item, day] * problem.item_lot_size[item],
        ready_on=dates(translation.plant, day + problem.item_lead_days[item]),
    )


def schedule_stock(translation: Translation, flows: StockFlows) -> pd.DataFrame:
    moves = flows.received, flows.made, flows.bought, flows.used, flows.shipped
    is_listed = np.logical_or.reduce([move.astype(bool) for move in moves])
    is_listed[:, 0] |= flows.stock[:, 0].astype(bool)
    day, item = np.nonzero(is_listed.T)
    received, made, bought, used, shipped, stock = (flow[item, day] for flow in flows)
    columns = {"received": received + made + bought, "made": made, "bought": bought}
    columns |= {"used": used, "shipped": shipped, "stock": stock}
    return _keys(translation, day, item).assign(
        **{name: translation.problem.as_floats(amounts) for name, amounts in columns.items()}
    )


def purchases(translation: Translation, flows: StockFlows) -> pd.DataFrame:
    """The first to be ordered comes first."""
    plant, problem = translation.plant, translation.problem
    item, day = np.nonzero(flows.bought)
    order_by = day - problem.item_lead_days[item]
    if "lead_workdays" in (items := translation.catalogue.items):
        workdays = items["lead_workdays"].to_numpy(np.int64, na_value=-1)[item]
        own = workdays >= 0
        order_by[own] = last_days_to_order(plant, day[own], workdays[own])
    order = np.argsort(order_by, kind="stable")
    item, day = item[order], day[order]
    return rows_of(translation.catalogue.items[["item"]], item).assign(
        order_by=dates(plant, order_by[order]),
        needed_on=dates(plant, day),
        quantity=problem.as_floats(flows.bought[item, day]),
    )


def _keys(translation: Translation, day: Counts, item: Counts) -> pd.DataFrame:
    names = rows_of(translation.catalogue.items[["item", "kind"]], item)
    return side_by_side(dates(translation.plant, day).rename("day"), names)
