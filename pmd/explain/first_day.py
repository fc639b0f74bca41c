"""A schedule's first day in the tables of a one-day plan.

Made items that are components show as parts, and bought ones as materials.
"""

import numpy as np
import pandas as pd

from pmd.explain.columns import machine_groups, money_by, rows_of, share
from pmd.model import Counts, Floats, Plan
from pmd.model.arrays import totals
from pmd.model.stock import StockFlows
from pmd.translate import Translation
from pmd.translate.routings import option_numbers


def plan_products(translation: Translation, plan: Plan, flows: StockFlows) -> pd.DataFrame:
    problem, units = translation.problem, plan.shipments[:, 0]
    ordered = totals(problem.line_item, problem.line_quantity, problem.item_count)
    item = _in_plant_order(
        translation, (translation.catalogue.items["kind"] == "product") | (ordered > 0)
    )
    sold = totals(problem.line_item, units, problem.item_count)[item]
    at_hand = (problem.item_stock + flows.received[:, 0])[item] // problem.scale
    margins = translation.plant.orders["margin"]
    return _names(translation, item, "product").assign(
        ordered=ordered[item],
        planned=sold,
        from_stock=np.minimum(sold, at_hand).astype(np.int64),
        throughput=money_by(problem.line_item, problem.item_count, margins, units)[item].astype(
            float
        ),
    )


def plan_lots(translation: Translation, schedule_lots: pd.DataFrame) -> pd.DataFrame:
    problem, runs = translation.problem, _first_day(translation, schedule_lots)
    option = option_numbers(translation.options, runs)
    runs = runs.assign(pieces=runs["lots"] * problem.item_lot_size[problem.option_item[option]])
    columns = ["part", "step", "machine", "lots", "released", "pieces", "minutes"]
    position = translation.catalogue.items["position"].to_numpy()[problem.option_item[option]]
    return rows_of(runs.rename(columns={"item": "part"})[columns], np.lexsort((option, position)))


def machine_utilization(translation: Translation, load: pd.DataFrame) -> pd.DataFrame:
    table = _first_day(translation, load).drop(columns=["day", "setup_minutes"])
    table.insert(1, "machine_group", machine_groups(translation.plant))
    return table


def part_utilization(translation: Translation, plan: Plan, flows: StockFlows) -> pd.DataFrame:
    problem = translation.problem
    item = _in_plant_order(translation, translation.catalogue.items["kind"] == "part")
    on_hand = problem.item_stock[item] + flows.received[item, 0]
    made = plan.builds[item, 0].astype(object) * problem.item_lot_size[item] * problem.scale
    used = flows.used[item, 0] + flows.shipped[item, 0]
    return _names(translation, item, "part").assign(
        on_hand=problem.as_floats(on_hand),
        made=problem.as_floats(made),
        used=problem.as_floats(used),
        utilization=share(used, on_hand + made),
    )


def material_utilization(
    translation: Translation, flows: StockFlows, prices: Floats
) -> pd.DataFrame:
    problem = translation.problem
    item = _in_plant_order(translation, translation.catalogue.items["kind"] == "material")
    used = flows.used[item, 0] + flows.shipped[item, 0]
    available = used + flows.stock[item, 0]
    return _names(translation, item, "material").assign(
        available=problem.as_floats(available),
        used=problem.as_floats(used),
        utilization=share(used, available),
        unit_value_estimate=np.maximum(prices[item, 0], 0),
    )


def _first_day(translation: Translation, table: pd.DataFrame) -> pd.DataFrame:
    return table[table["day"] == pd.Timestamp(translation.plant.day)].reset_index(drop=True)


def _in_plant_order(translation: Translation, is_listed: pd.Series) -> Counts:
    return translation.catalogue.items[is_listed].sort_values("position").index.to_numpy(np.int64)


def _names(translation: Translation, item: Counts, column: str) -> pd.DataFrame:
    return rows_of(translation.catalogue.items[["item"]], item).rename(columns={"item": column})
