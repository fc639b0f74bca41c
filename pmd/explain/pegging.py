"""The link from each line to its lots and purchases."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pmd.explain.columns import dates, rows_of, side_by_side
from pmd.explain.pegged_lines import ranking_of, tidied
from pmd.model import Counts, Plan, Problem
from pmd.model.clock import DAY
from pmd.model.pegging import Needs, Supplies, peg
from pmd.model.stock import StockFlows
from pmd.model.substitution import substitutions
from pmd.model.timetable import joined, rows
from pmd.model.timetable_stock import arrivals
from pmd.schemas.outputs import FORECAST, SAFETY_STOCK, SOURCES
from pmd.translate import Translation
from pmd.translate.anchor import LINE_KEY

STOCK, RECEIPT, BUILD, PURCHASE = range(len(SOURCES))


class Pegging(NamedTuple):
    table: pd.DataFrame
    urgency: Counts
    """By item and day: the rank of the most urgent line that its build serves."""
    notes: list[str]


def pegging(translation: Translation, plan: Plan, flows: StockFlows) -> Pegging:
    plant, problem = translation.plant, translation.problem
    ranking = ranking_of(translation, plan.units, "pegging")
    supplies, source = _supplies(problem, plan, flows)
    item, day = supplies.item, supplies.day
    line, shipped_on = np.nonzero(plan.shipments)
    units = plan.shipments[line, shipped_on].astype(np.float64)
    reserved, names = _reserved(translation, plan, flows)
    keys = pd.concat([rows_of(plant.orders[LINE_KEY], ranking.line[: ranking.nobody]), names])
    nobody, rank = len(keys), ranking.rank[line]
    needs = joined(
        Needs(
            problem.line_item[line],
            shipped_on,
            np.where(rank < ranking.nobody, rank, nobody),
            units,
        ),
        reserved._replace(rank=reserved.rank + ranking.nobody),
    )
    pegs = peg(problem, needs, supplies, nobody=nobody, uses=substitutions(problem, plan))
    kept = np.flatnonzero(pegs.rank < nobody)
    kept = kept[np.argsort(pegs.rank[kept], kind="stable")]
    supply, rank = pegs.supply[kept], pegs.rank[kept]
    item, day, source = item[supply], day[supply], source[supply]

    urgency, is_build = np.full(plan.builds.shape, nobody), source == BUILD
    np.minimum.at(urgency, (item[is_build], day[is_build]), rank[is_build])
    table = side_by_side(
        rows_of(keys, rank),
        rows_of(translation.catalogue.items[["item", "kind"]], item),
        rows_of(pd.DataFrame({"source": SOURCES}), source),
    ).assign(day=dates(plant, day), quantity=tidied(pegs.quantity[kept]))
    return Pegging(table, urgency, ranking.notes)


def _reserved(
    translation: Translation, plan: Plan, flows: StockFlows
) -> tuple[Needs, pd.DataFrame]:
    """Safety stock and forecast as needs, and the line that stands for each of their ranks."""
    held = np.zeros((2, 0, 0), object)
    if reserve := plan.reserve:
        free = np.minimum.accumulate((flows.stock - reserve.set_aside)[:, ::-1], axis=1)[:, ::-1]
        held = np.stack([np.minimum(free, reserve.safety_stock[:, None]), reserve.set_aside])
        held = np.diff(held, axis=2, prepend=0)
    kind, item, day = np.nonzero(held)
    (kinds, items), rank = np.unique([kind, item], axis=1, return_inverse=True)
    names = {
        "order_id": np.array([SAFETY_STOCK, FORECAST])[kinds],
        "line": "",
        "product": translation.catalogue.items["item"].to_numpy()[items],
    }
    needs = Needs(item, day, rank.ravel(), translation.problem.as_floats(held[kind, item, day]))
    return needs, pd.DataFrame(names, dtype="str")


def _supplies(problem: Problem, plan: Plan, flows: StockFlows) -> tuple[Supplies, Counts]:
    """Each item's in order of arrival, with their sources. A build's day is that of its start."""
    stock = np.zeros_like(flows.stock)
    stock[:, 0] = problem.item_stock
    by_source = stock, flows.received, flows.made * (plan.timetable is None), flows.bought
    item, arrival, source = np.nonzero(np.stack([x.astype(bool) for x in by_source], 2))
    amounts = np.choose(source, [x[item, arrival] for x in by_source])
    day = np.where(source == BUILD, arrival - problem.item_lead_days[item], arrival)
    drawing = plan.builds[item, day] - (day == 0) * problem.item_under_way[item]
    pieces = (source == BUILD) * drawing * problem.item_lot_size[item].astype(np.float64)
    supplies = Supplies(item, day, problem.as_floats(amounts), pieces)
    if plan.timetable is not None:
        made = arrivals(problem, plan.timetable)
        drawn = plan.timetable.pieces(problem.on_the_clock, problem.item_lot_size)[1]
        built = Supplies(
            made.item,
            plan.timetable.orders.starts // DAY,
            problem.as_floats(made.amount),
            drawn.astype(np.float64),
        )
        supplies, source = joined(supplies, built), np.append(source, made.item * 0 + BUILD)
        arrival = np.append(arrival, made.day)
        order = np.lexsort((supplies.day, source, arrival, supplies.item))
        order = order[arrival[order] < problem.days]
        supplies, source = rows(supplies, order), source[order]
    return supplies, source
