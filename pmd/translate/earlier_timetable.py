"""An earlier timetable's tables in today's numbering. It may no longer be feasible."""

import numpy as np
import pandas as pd

from pmd.model import Counts
from pmd.model.arrays import totals
from pmd.model.bills import entries_of
from pmd.model.clock import DAY, NEVER, NOBODY
from pmd.model.shipments import leaving_at
from pmd.model.timetable import Operations, Shipments, Timetable, WorkOrders
from pmd.translate.arrays import moments, numbers
from pmd.translate.firm_work import made_numbers
from pmd.translate.routings import option_numbers
from pmd.translate.translation import Translation


def timetable_from(
    translation: Translation, orders: pd.DataFrame, operations: pd.DataFrame, shipments: Shipments
) -> Timetable:
    """It has the work orders that are firm today, and those that were only proposed."""
    plant, clock, steps = translation.plant, translation.problem.on_the_clock, translation.steps
    named = np.flatnonzero(clock.firm_orders.name != "")
    firm = np.append(named, NOBODY)[numbers(clock.firm_orders.name[named], orders["work_order"])]
    item = made_numbers(translation.catalogue, orders["item"])
    is_closed = orders["work_order"].isin(plant.work_orders["work_order"]).to_numpy()
    kept = np.where(
        firm >= 0,
        item == np.append(clock.firm_orders.item, NOBODY)[firm],
        (orders["status"] == "proposed").to_numpy() & (item >= 0) & ~is_closed,
    )
    orders, firm, item = orders[kept], firm[kept], item[kept]
    lots, count = orders["lots"].to_numpy(np.int64).copy(), np.diff(clock.step_start)[item]
    lots[firm >= 0] = clock.firm_orders.lots[firm[firm >= 0]]
    count[firm >= 0] = clock.firm_orders.step_count[firm[firm >= 0]]
    starts, ready = (moments(orders[x], plant.day, NEVER) for x in ("starts_at", "ready_at"))
    names = orders["work_order"].to_numpy(object)

    step, order = entries_of(clock.step_start, item)
    is_left = step >= (clock.step_start[item + 1] - count)[order]
    step, order = step[is_left], order[is_left]
    asked = {"work_order": names[order], "step": steps["step"].to_numpy()[clock.option_start[step]]}
    rows = pd.DataFrame(asked, dtype="str").merge(
        operations.astype(dict.fromkeys(asked, "str")), how="left", on=list(asked)
    )
    option = option_numbers(steps, rows.fillna({"machine": ""}))
    setup_at, begins, ends = (
        moments(rows[x], plant.day, NEVER) for x in ("setup_at", "starts_at", "ends_at")
    )
    planned = Operations(
        np.where(np.append(clock.option_step, NOBODY)[option] == step, option, NOBODY),
        np.asarray(rows["sequence"].astype(np.float64).fillna(0), np.float64),
        moments(rows["not_before"], plant.day, 0).clip(0),
        setup_at,
        begins,
        ends,
        setup_at < begins,
        np.zeros(len(rows)),
    )
    return Timetable(WorkOrders(names, item, lots, firm, count, starts, ready), planned, shipments)


def promised_shipments(
    translation: Translation, line: Counts, rows: pd.DataFrame, was_open: Counts
) -> Shipments:
    """What was promised for a past moment and has not been delivered is promised at once."""
    problem, clock = translation.problem, translation.problem.on_the_clock
    by_day = moments(rows["day"], translation.plant.day) + DAY
    leaves = moments(rows["ships_at"], translation.plant.day, NEVER)
    leaves = np.where(leaves < NEVER, leaves, by_day)
    order = np.lexsort((leaves, line))
    order = order[((line >= 0) & (leaves <= clock.horizon))[order]]
    line, units, leaves = line[order], rows["units"].to_numpy(np.int64)[order], leaves[order]
    past = totals(line, units * (leaves <= clock.now), len(was_open))
    delivered = np.clip(was_open - problem.line_quantity, 0, past)
    so_far = units.cumsum()
    so_far -= (so_far - units)[np.searchsorted(line, line)] + delivered[line]
    most = np.where(problem.line_margin > 0, problem.line_quantity, 0)[line]
    units = so_far.clip(0, most) - (so_far - units).clip(0, most)
    leaves = leaving_at(problem, line, np.maximum(leaves, clock.now + ~clock.line_is_timed[line]))
    units = units * (leaves < NEVER)
    return Shipments(line[units > 0], units[units > 0], leaves[units > 0], leaves[units > 0])
