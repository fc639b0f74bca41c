"""From a plant's tables to the arrays of one day, and from a stored plan to a starting point."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from pmd.domain.plant import Plant
from pmd.model import Counts, Plan, Problem, Solution
from pmd.model.arrays import totals
from pmd.model.horizon.one_day_view import as_horizon_solution
from pmd.model.horizon.solution import HorizonSolution
from pmd.settings.solver import Policy
from pmd.translate.arrays import common_scale, numbers, scaled, starts
from pmd.translate.horizon import HorizonTranslation, translate_horizon
from pmd.translate.routings import option_numbers
from pmd.translate.tiers import tiers

OPTION_KEY = ["part", "step", "machine"]


@dataclass(frozen=True, eq=False)
class Translation:
    """A problem, with the names that its arrays leave out."""

    plant: Plant
    problem: Problem
    options: pd.DataFrame
    """By option: part, step, machine, material. A material draw has no step or machine."""

    @property
    def resource_names(self) -> list[str]:
        return [*self.plant.capacity["machine"], *self.plant.materials["material"]]

    def plan_from(self, plan_orders: pd.DataFrame, plan_lots: pd.DataFrame) -> Plan:
        """An earlier plan's tables in today's numbering. It may no longer be feasible."""
        problem = self.problem
        lots = _lots_by_option(self.options, plan_lots)
        is_draw = problem.option_resource >= problem.machine_count
        step_lots = totals(problem.option_step, lots, len(problem.step_part))
        lots[is_draw] = step_lots[problem.step_start[problem.option_part[is_draw]]]
        return Plan(_units_by_line(self.plant.orders, plan_orders), lots)


def translate(plant: Plant, policy: Policy = "tiers") -> Translation:
    products, parts = pd.Index(plant.products["product"]), pd.Index(plant.parts["part"])
    scale = common_scale(
        plant.bom["quantity"],
        plant.parts["on_hand"],
        plant.routings["minutes_per_lot"],
        plant.capacity["minutes"],
        plant.part_materials["quantity"],
        plant.materials["available"],
    )
    bom = plant.bom[plant.bom["quantity"] > 0]
    bom = bom.iloc[np.argsort(products.get_indexer(pd.Index(bom["product"])), kind="stable")]
    options = _options(plant, scale)
    first_of_step = ~options["step_number"].duplicated()
    orders = plant.orders
    problem = Problem(
        scale=scale,
        line_product=numbers(products, orders["product"]),
        line_quantity=orders["quantity"].to_numpy(np.int64),
        line_minimum=orders["min_quantity"].to_numpy(np.int64),
        line_margin=orders["margin"].to_numpy(np.float64),
        line_tier=tiers(plant, policy),
        line_due=np.asarray(orders["due"].rank(method="dense", na_option="bottom"), np.int64),
        product_stock=plant.products["on_hand"].to_numpy(np.int64),
        bom_start=starts(numbers(products, bom["product"]), len(products)),
        bom_part=numbers(parts, bom["part"]),
        bom_quantity=scaled(bom["quantity"], scale),
        part_lot_size=plant.parts["lot_size"].to_numpy(np.int64),
        part_stock=scaled(plant.parts["on_hand"], scale),
        step_start=starts(options["part_number"][first_of_step].to_numpy(np.int64), len(parts)),
        option_start=np.append(np.flatnonzero(first_of_step), len(options)),
        option_resource=options["resource"].to_numpy(np.int64),
        option_usage=options["usage"].to_numpy(object),
        option_released=_lots_by_option(options, plant.released),
        machine_count=len(plant.capacity),
        resource_capacity=scaled(
            [*plant.capacity["minutes"], *plant.materials["available"]], scale
        ),
    )
    return Translation(plant, problem, options[[*OPTION_KEY, "material"]])


def as_horizon(one_day: Translation, found: Solution) -> tuple[HorizonTranslation, HorizonSolution]:
    """The same plant and plan, as a horizon of one day."""
    plant, problem, horizon = one_day.plant, one_day.problem, translate_horizon(one_day.plant)
    horizon = replace(horizon, problem=replace(horizon.problem, line_tier=problem.line_tier))
    is_machine = problem.option_resource < problem.machine_count
    running = np.flatnonzero(is_machine & (found.plan.lots != 0))
    rows = one_day.options.take(running).rename(columns={"part": "item"})
    lots = np.zeros(len(horizon.options), np.int64)
    lots[option_numbers(horizon.options, rows)] = found.plan.lots[running]
    materials = horizon.catalogue.numbers(plant.materials["material"], "material")
    return horizon, as_horizon_solution(horizon.problem, found, lots, materials)


def _options(plant: Plant, scale: int) -> pd.DataFrame:
    """Routing rows and material draws, grouped by part and then by step."""
    parts, routings = pd.Index(plant.parts["part"]), plant.routings
    draws = plant.part_materials
    draws = draws[draws["part"].isin(routings["part"]) & (draws["quantity"] > 0)]
    lot_size = plant.parts["lot_size"].to_numpy(object)[numbers(parts, draws["part"])]
    on_machines = routings[OPTION_KEY].assign(
        step_number=routings.groupby(["part", "step"], sort=False).ngroup(),
        resource=numbers(pd.Index(plant.capacity["machine"]), routings["machine"]),
        usage=scaled(routings["minutes_per_lot"], scale),
    )
    from_materials = draws[["part", "material"]].assign(
        step_number=len(routings) + np.arange(len(draws)),
        resource=len(plant.capacity)
        + numbers(pd.Index(plant.materials["material"]), draws["material"]),
        usage=scaled(draws["quantity"], scale) * lot_size,
    )
    options = pd.concat([on_machines, from_materials])
    options["part_number"] = numbers(parts, options["part"])
    return options.sort_values(["part_number", "step_number", "resource"], ignore_index=True)


def _units_by_line(orders: pd.DataFrame, plan_orders: pd.DataFrame) -> Counts:
    """Line numbers can shift between exports, so they count only where they explain it all."""
    key = ["order_id", "product"]

    def planned_by(columns: list[str]) -> pd.Series:
        earlier = plan_orders.groupby(columns, as_index=False)[["planned"]].sum()
        return orders[columns].merge(earlier, how="left", on=columns)["planned"].fillna(0)

    total, by_number = planned_by(key), planned_by([*key, "line"]).clip(0, orders["quantity"])
    groups = orders.assign(by_number=by_number).groupby(key)
    taken = groups["quantity"].cumsum() - orders["quantity"]
    in_order = (total - taken).clip(0, orders["quantity"])
    is_explained = groups["by_number"].transform("sum") == total
    return by_number.where(is_explained, in_order).to_numpy(np.int64)


def _lots_by_option(options: pd.DataFrame, lots: pd.DataFrame) -> Counts:
    summed = lots.groupby(OPTION_KEY, as_index=False)[["lots"]].sum()
    keys = dict.fromkeys(OPTION_KEY, "str")
    matched = options[OPTION_KEY].astype(keys).merge(summed.astype(keys), how="left", on=OPTION_KEY)
    return matched["lots"].fillna(0).to_numpy(np.int64, copy=True)
