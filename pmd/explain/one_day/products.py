"""What the customers get: the table by product."""

import numpy as np
import pandas as pd

from pmd.explain.columns import money_by
from pmd.model import Plan
from pmd.model.arrays import totals
from pmd.model.one_day.usage import Usage
from pmd.translate.one_day import Translation


def plan_products(translation: Translation, usage: Usage, plan: Plan) -> pd.DataFrame:
    problem, margins = translation.problem, translation.plant.orders["margin"]
    earned = money_by(problem.line_product, len(problem.product_stock), margins, plan.units)
    return translation.plant.products[["product"]].assign(
        ordered=totals(problem.line_product, problem.line_quantity, len(problem.product_stock)),
        planned=usage.product_sold,
        from_stock=np.minimum(usage.product_sold, problem.product_stock),
        throughput=earned.astype(np.float64),
    )
