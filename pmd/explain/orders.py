"""What the customers get: the tables by order line and by product."""

from decimal import MAX_PREC, localcontext
from typing import NamedTuple

import numpy as np
import pandas as pd

from pmd.explain.limits import Explanation
from pmd.model import Floats, Plan
from pmd.model.one_day.usage import Usage, totals
from pmd.translate.one_day import Translation


class Earnings(NamedTuple):
    total: float
    by_product: Floats


def earnings(translation: Translation, plan: Plan) -> Earnings:
    """Throughput, summed in exact decimals and rounded once."""
    problem, lines = translation.problem, np.flatnonzero(plan.units)
    margins = translation.plant.orders["margin"].to_numpy(object)[lines]
    with localcontext(prec=MAX_PREC):
        earned = margins * plan.units[lines].astype(object)
        by_product = totals(problem.line_product[lines], earned, len(problem.product_stock))
        return Earnings(float(by_product.sum()), by_product.astype(np.float64))


def plan_orders(translation: Translation, plan: Plan, explanation: Explanation) -> pd.DataFrame:
    problem, orders = translation.problem, translation.plant.orders
    return orders[["order_id", "line", "product", "customer", "priority", "due"]].assign(
        tier=problem.line_tier + 1,
        ordered=problem.line_quantity,
        planned=plan.units,
        margin=problem.line_margin,
        limited_by=explanation.limited_by,
        limit_name=explanation.limit_name,
    )


def plan_products(translation: Translation, usage: Usage, earned: Earnings) -> pd.DataFrame:
    problem = translation.problem
    return translation.plant.products[["product"]].assign(
        ordered=totals(problem.line_product, problem.line_quantity, len(problem.product_stock)),
        planned=usage.product_sold,
        from_stock=np.minimum(usage.product_sold, problem.product_stock),
        throughput=earned.by_product,
    )
