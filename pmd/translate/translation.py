"""From a plant's tables, in either layout, to the arrays of a problem."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from pmd.domain.part_units import in_whole_units
from pmd.domain.plant import Plant
from pmd.model import Amounts, Counts, Floats, Problem
from pmd.model.problem import PurchaseSizes, Substitutes, Validity
from pmd.settings.solver import Policy
from pmd.translate.arrays import common_scale, day_numbers, numbers, optional, scaled, starts
from pmd.translate.clock import clock_of, now_of, open_spans, steps_of
from pmd.translate.days import NO_END, due_days, first_ship_days, ship_days
from pmd.translate.firm_work import FirmWork, Latest, firm_work
from pmd.translate.items import Catalogue, catalogue_of
from pmd.translate.routings import OPTION_KEY, SPAN, options_of, released_work
from pmd.translate.tiers import is_due, tiers

LONGEST_LEAD_DAYS = 36_500
"""Any longer is the same as never, and could leave the calendar."""
_STOCK_POLICY = ("safety_stock", "min_purchase", "purchase_multiple")


class Receipts(NamedTuple):
    item: Counts
    day: Counts
    quantity: Amounts


@dataclass(frozen=True, eq=False)
class Translation:
    """A problem, with the names that its arrays leave out. Machines are as in `plant.capacity`.

    The problem and the catalogue are those of the plant `in_whole_units`.
    """

    plant: Plant
    problem: Problem
    catalogue: Catalogue
    options: pd.DataFrame
    """By option: item, step, machine."""
    steps: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The same by the clock's option. The machine is "" outside, and the step with no routing."""
    firm: FirmWork | None = None
    latest: Latest | None = None


def translate(plant: Plant, policy: Policy = "tiers", latest: Latest | None = None) -> Translation:
    return replace(_translate(in_whole_units(plant), policy, latest), plant=plant)


def _translate(plant: Plant, policy: Policy, latest: Latest | None) -> Translation:
    catalogue, orders = catalogue_of(plant), plant.orders
    items, bom, all_options = catalogue.items, catalogue.bom, options_of(plant, catalogue)
    options = all_options[all_options["machine_number"] >= 0].reset_index(drop=True)
    options["step_number"] = pd.factorize(options["step_number"])[0]
    cycle_lots = optional(options, "lots_per_cycle").to_numpy(np.int64).clip(min=1)
    scale = math.lcm(*np.unique(cycle_lots).tolist())  # A lot's share of a cycle is exact too.
    scale *= common_scale(
        items["on_hand"],
        bom["quantity"],
        catalogue.substitutes["quantity"],
        *(optional(items, name).dropna() for name in _STOCK_POLICY),
        optional(plant.receipts, "quantity"),
        options["minutes_per_lot"],
        optional(options, "setup_minutes"),
        plant.capacity["minutes"],
        optional(plant.later_capacity, "minutes"),
        optional(all_options, "wait_minutes"),
        plant.changeovers["minutes"],
        plant.resources["count"],
        plant.needs["quantity"],
    )
    receipts = receipts_of(plant, catalogue, scale)
    arrives = receipts.day < plant.days
    is_made, due = items["is_made"].to_numpy(bool), is_due(plant)
    lead_days = items["lead_days"].fillna(pd.Series(np.where(is_made, 0, plant.days)))
    first_of_step = ~options["step_number"].duplicated()
    released = released_work(plant, options, len(items))
    problem = Problem(
        days=plant.days,
        scale=scale,
        line_item=catalogue.numbers(orders["product"], "product"),
        line_quantity=orders["quantity"].to_numpy(np.int64),
        line_minimum=orders["min_quantity"].to_numpy(np.int64),
        line_margin=orders["margin"].to_numpy(np.float64),
        line_late_cost=np.where(due, _late_costs(plant), 0),
        line_first_day=first_ship_days(plant, due_days(plant)),
        line_is_due=due,
        line_due_rank=np.asarray(orders["due"].rank(method="dense", na_option="bottom"), np.int64),
        line_tier=tiers(plant, policy),
        item_is_made=is_made,
        item_lot_size=items["lot_size"].to_numpy(np.int64),
        item_stock=scaled(items["on_hand"], scale),
        item_lead_days=lead_days.to_numpy(np.int64).clip(max=LONGEST_LEAD_DAYS),
        item_holding_cost=items["holding_cost"].to_numpy(np.float64),
        item_released=released.by_item,
        item_under_way=released.under_way,
        receipt_item=receipts.item[arrives],
        receipt_day=receipts.day[arrives],
        receipt_quantity=receipts.quantity[arrives],
        bom_start=starts(bom["parent"].to_numpy(np.int64), len(items)),
        bom_component=bom["component"].to_numpy(np.int64),
        bom_quantity=scaled(bom["quantity"], scale),
        step_start=starts(options["item_number"][first_of_step].to_numpy(np.int64), len(items)),
        step_done=released.done,
        option_start=np.append(np.flatnonzero(first_of_step), len(options)),
        option_machine=options["machine_number"].to_numpy(np.int64),
        option_minutes=scaled(options["minutes_per_lot"], scale),
        option_cycle_lots=cycle_lots,
        option_setup_minutes=scaled(optional(options, "setup_minutes"), scale),
        option_setup_cost=optional(options, "setup_cost").to_numpy(np.float64),
        option_released=released.by_option,
        capacity=_capacity(plant, scale),
        purchase_sizes=_purchase_sizes(items, ~is_made & (lead_days < plant.days), scale),
        ship_days=ship_days(plant),
        validity=_validity(bom, options, options[:0]),
        substitutes=_substitutes(catalogue.substitutes, scale),
    )
    by_days = Translation(plant, problem, catalogue, options[OPTION_KEY])
    return _on_the_clock(by_days, all_options, latest) if plant.timetable else by_days


def _on_the_clock(
    by_days: Translation, options: pd.DataFrame, latest: Latest | None
) -> Translation:
    plant, problem, catalogue = by_days.plant, by_days.problem, by_days.catalogue
    steps = steps_of(options, catalogue)
    open_time = open_spans(plant, [*plant.capacity["machine"], *plant.resources["resource"]])
    firm = firm_work(plant, catalogue, problem, steps, now_of(plant), open_time, latest)
    problem = replace(
        problem,
        clock=clock_of(plant, catalogue, problem, steps, open_time, firm),
        validity=_validity(catalogue.bom, options[options["machine_number"] >= 0], steps),
        item_stock=problem.item_stock + firm.finished.astype(object) * problem.scale,
        item_released=problem.item_released * 0,
        item_under_way=problem.item_under_way * 0,
        step_done=problem.step_done * 0,
        option_released=problem.option_released * 0,
    )
    names = steps[OPTION_KEY].assign(step=steps["step"].mask(steps["first_day"] < 0, ""))
    return replace(by_days, problem=problem, steps=names, firm=firm, latest=latest)


def _purchase_sizes(items: pd.DataFrame, can_buy: pd.Series, scale: int) -> PurchaseSizes | None:
    sizes = (optional(items, name).fillna(0).where(can_buy, 0) for name in _STOCK_POLICY[1:])
    least, multiple = (scaled(size, scale) for size in sizes)
    return PurchaseSizes(least, multiple) if least.any() or multiple.any() else None


def _validity(*tables: pd.DataFrame) -> Validity | None:
    spans = [table[SPAN].to_numpy(np.int64) for table in tables]
    return Validity(*spans) if any((own != (0, NO_END)).any() for own in spans) else None


def _substitutes(rows: pd.DataFrame, scale: int) -> Substitutes | None:
    row, item = (rows[column].to_numpy(np.int64) for column in ("row", "item"))
    return Substitutes(row, item, scaled(rows["quantity"], scale)) if len(rows) else None


def receipts_of(plant: Plant, catalogue: Catalogue, scale: int) -> Receipts:
    """Those after the horizon too."""
    receipts = plant.receipts
    if receipts.empty:
        return Receipts(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0, object))
    item, day = (
        catalogue.numbers_of_any_kind(receipts["item"]),
        day_numbers(receipts["date"], plant.day),
    )
    return Receipts(item, day, scaled(receipts["quantity"], scale))


def _late_costs(plant: Plant) -> Floats:
    orders = plant.orders
    costs = orders["margin"].astype(np.float64) * float(plant.late_percent_per_day) / 100
    if "late_cost" in orders:
        given = orders["late_cost"].dropna()
        costs[given.index] = given.astype(np.float64)
    return np.asarray(costs.clip(lower=0), np.float64)


def _capacity(plant: Plant, scale: int) -> Amounts:
    capacity, later = np.zeros((len(plant.capacity), plant.days), object), plant.later_capacity
    capacity[:, 0] = scaled(plant.capacity["minutes"], scale)
    if not later.empty:
        day = day_numbers(later["day"], plant.day)
        later, day = later[day < plant.days], day[day < plant.days]
        machine = numbers(plant.capacity["machine"], later["machine"])
        capacity[machine, day] = scaled(later["minutes"], scale)
    return capacity
