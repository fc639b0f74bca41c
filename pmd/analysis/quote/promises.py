"""What a plan promises each line, and which promises another plan breaks."""

from dataclasses import replace

import numpy as np
import pandas as pd

from pmd.domain.part_units import places_of, shifted
from pmd.domain.plant import Plant
from pmd.model import Counts, Plan, Problem
from pmd.model.shipments import broken_promises
from pmd.model.value import unit_earnings


def capped_at_promises(problem: Problem, promised: Plan) -> Problem:
    """The problem in which only the last line has something to gain, and nothing has a cost.

    The search then spends its time on that line, and moves no other for its own sake. Its plans
    are feasible in `problem`.
    """
    is_promised = promised.units > 0
    may_ship = is_promised.copy()
    may_ship[-1] = True
    first_shipment = (promised.shipments > 0).argmax(axis=1)
    return replace(
        problem,
        line_quantity=np.where(is_promised, promised.units, problem.line_quantity),
        line_margin=np.where(may_ship, problem.line_margin, 0.0),
        line_first_day=np.where(is_promised, first_shipment, problem.line_first_day),
        item_holding_cost=np.zeros_like(problem.item_holding_cost),
        option_setup_cost=np.zeros_like(problem.option_setup_cost),
    )


def without_gaps(tiers: Counts) -> Counts:
    return np.unique(tiers, return_inverse=True)[1].astype(np.int64)


def slips_of(plant: Plant, problem: Problem, promised: Plan, plan: Plan) -> pd.DataFrame:
    """The table of `Sooner.slips`."""
    lines = broken_promises(promised, plan)
    before, after = promised.shipments[lines], plan.shipments[lines]
    names = ["order_id", "line", "product", "customer", "priority", "due"]
    slips = plant.orders.iloc[lines][names].assign(
        promised=before.sum(axis=1),
        promised_by=_last_shipment(plant, before),
        planned=after.sum(axis=1),
        planned_by=_last_shipment(plant, after),
        days_later=np.fromiter(map(_days_later, before, after), np.int64),
        cost=(unit_earnings(problem)[lines] * (before - after)).sum(axis=1).round(6),
    )
    places = {item: -own for item, own in places_of(plant).items()}
    slips = shifted(slips, places, "product", "promised planned")
    return slips.sort_values("cost", ascending=False, kind="stable", ignore_index=True)


def _last_shipment(plant: Plant, shipments: Counts) -> pd.DatetimeIndex:
    day = np.datetime64(plant.day) + shipments.cumsum(axis=1).argmax(axis=1)
    return pd.DatetimeIndex(np.where(shipments.any(axis=1), day, np.datetime64("NaT")))


def _days_later(before: Counts, after: Counts) -> int:
    """The longest that a unit waits, of those that still ship."""
    promised, shipped = before.cumsum(), after.cumsum()
    units = np.union1d(promised, shipped)
    units = units[(units > 0) & (units <= shipped[-1])]
    return int((shipped.searchsorted(units) - promised.searchsorted(units)).max(initial=0))
