"""The link from each line to its lots and purchases, and what the whole order book lacks."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pmd.explain.columns import dates, rows_of, side_by_side
from pmd.model import Counts, Floats
from pmd.model.horizon.bills import entries_of, levels
from pmd.model.horizon.netting import requirements
from pmd.model.horizon.pegging import Needs, Supplies, peg, tree_sizes
from pmd.model.horizon.schedule import Schedule
from pmd.model.horizon.stock import StockFlows
from pmd.schemas.outputs import SOURCES
from pmd.translate.anchor import LINE_KEY
from pmd.translate.arrays import day_numbers
from pmd.translate.horizon import HorizonTranslation, receipts_of

MOST_ROWS, MOST_ROWS_A_DAY = 3_000_000, 200_000
"""About, of each of the two tables by line. The most urgent lines are kept."""

STOCK, RECEIPT, BUILD, PURCHASE = range(len(SOURCES))


class Pegging(NamedTuple):
    table: pd.DataFrame
    urgency: Counts
    """By item and day: the rank of the most urgent line that its build serves."""
    notes: list[str]


class Shortages(NamedTuple):
    table: pd.DataFrame
    lines: pd.DataFrame
    notes: list[str]


class _Ranking(NamedTuple):
    line: Counts  # by rank
    rank: Counts  # by line; `nobody` for those that are not followed
    nobody: int
    notes: list[str]


def pegging(translation: HorizonTranslation, plan: Schedule, flows: StockFlows) -> Pegging:
    plant, problem = translation.plant, translation.problem
    ranking = _ranking(translation, plan.units, "pegging")
    stock = np.zeros_like(flows.stock)
    stock[:, 0] = problem.item_stock
    arrivals = np.stack(
        [x.astype(bool) for x in (stock, flows.received, flows.made, flows.bought)], 2
    )
    item, day, source = np.nonzero(arrivals)
    amounts = np.choose(source, [x[item, day] for x in (stock, *flows[:3])])
    day = np.where(source == BUILD, day - problem.item_lead_days[item], day)
    drawing = plan.builds[item, day] - (day == 0) * problem.item_under_way[item]
    pieces = (source == BUILD) * drawing * problem.item_lot_size[item].astype(np.float64)
    supplies = Supplies(item, day, problem.as_floats(amounts), pieces)

    line, shipped_on = np.nonzero(plan.shipments)
    units = plan.shipments[line, shipped_on].astype(np.float64)
    needs = Needs(problem.line_item[line], shipped_on, ranking.rank[line], units)
    pegs = peg(problem, needs, supplies, nobody=ranking.nobody)
    kept = np.flatnonzero(pegs.rank < ranking.nobody)
    kept = kept[np.argsort(pegs.rank[kept], kind="stable")]
    supply, rank = pegs.supply[kept], pegs.rank[kept]
    item, day, source = item[supply], day[supply], source[supply]

    urgency, is_build = np.full(plan.builds.shape, ranking.nobody), source == BUILD
    np.minimum.at(urgency, (item[is_build], day[is_build]), rank[is_build])
    table = side_by_side(
        rows_of(plant.orders[LINE_KEY], ranking.line[rank]),
        rows_of(translation.catalogue.items[["item", "kind"]], item),
        rows_of(pd.DataFrame({"source": SOURCES}), source),
    ).assign(day=dates(plant, day), quantity=_tidied(pegs.quantity[kept]))
    return Pegging(table, urgency, ranking.notes)


def shortages(translation: HorizonTranslation, flows: StockFlows) -> Shortages:
    """Of bought items, if every line were made, whatever the machines and the dates."""
    plant, problem, items = translation.plant, translation.problem, translation.catalogue.items
    units = np.where(problem.line_margin > 0, problem.line_quantity, 0)
    receipts, coming = (
        receipts_of(plant, translation.catalogue, problem.scale),
        flows.stock[:, 0] * 0,
    )
    np.add.at(coming, receipts.item, receipts.quantity)
    supply = problem.item_stock + coming
    needed, lots = requirements(problem, units, supply)
    lacking = np.where(problem.item_is_made, 0, np.maximum(needed - supply, 0))
    short = np.flatnonzero(lacking)

    # Each item has two supplies: what there is, and then what is built or missing.
    size = problem.item_lot_size.astype(np.float64)
    more = lots.astype(np.float64) * size + problem.as_floats(lacking)
    drawing = (lots - problem.item_under_way).astype(np.float64) * size
    quantity = np.append(problem.as_floats(supply), more)
    every = np.arange(len(quantity)) % max(problem.item_count, 1)
    supplies = Supplies(every, every * 0, quantity, np.append(drawing * 0, drawing))
    followed = _leading_to(translation, short)
    ranking = _ranking(translation, units * followed[problem.line_item], "shortage_lines")
    line = np.flatnonzero(units)
    needs = Needs(problem.line_item[line], line * 0, ranking.rank[line], units[line] * 1.0)
    pegs = peg(problem, needs, supplies, nobody=ranking.nobody, followed=followed)
    waits = np.isin(pegs.supply, short + problem.item_count) & (pegs.rank < ranking.nobody)
    item = every[pegs.supply[waits]]

    lines = side_by_side(
        rows_of(items[["item"]], item),
        rows_of(plant.orders[LINE_KEY], ranking.line[pegs.rank[waits]]),
    ).assign(quantity=_tidied(pegs.quantity[waits]))
    table = rows_of(items[["item", "kind"]], short).assign(
        needed=problem.as_floats(needed[short]),
        on_hand=problem.as_floats(problem.item_stock[short]),
        receipts=problem.as_floats(coming[short]),
        shortage=problem.as_floats(lacking[short]),
        planned_purchases=problem.as_floats(flows.bought[short].sum(axis=1)),
        lead_days=rows_of(items, short)["lead_days"].astype("Int64"),
        lines=np.bincount(item, minlength=problem.item_count)[short],
    )
    return Shortages(table, lines, ranking.notes)


def _ranking(translation: HorizonTranslation, units: Counts, table: str) -> _Ranking:
    """The lines with units, by tier, then by due date with undated lines last, then by margin."""
    plant, problem, due = translation.plant, translation.problem, translation.plant.orders["due"]
    keys = -problem.line_margin, day_numbers(due, plant.day), due.isna(), problem.line_tier
    order = np.lexsort(keys)
    order = order[units[order] > 0]
    rows = tree_sizes(problem)[problem.line_item[order]].cumsum()
    count = int(np.searchsorted(rows, min(MOST_ROWS, MOST_ROWS_A_DAY * plant.days), side="right"))
    rank = np.full(len(units), count)
    rank[order[:count]] = np.arange(count)
    note = f"{table} follows only the {count:,} most urgent of {len(order):,} lines"
    return _Ranking(order, rank, count, [note] if count < len(order) else [])


def _leading_to(translation: HorizonTranslation, items: Counts) -> NDArray[np.bool_]:
    """By item: whether it is one of these, or has one at some level of its bill."""
    problem = translation.problem
    leads = np.zeros(problem.item_count, bool)
    leads[items] = True
    for level in reversed(list(levels(problem))):
        row, _ = entries_of(problem.bom_start, level)
        leads[problem.bom_parent[row[leads[problem.bom_component[row]]]]] = True
    return leads


def _tidied(quantities: Floats) -> Floats:
    """To eight digits, so that whole numbers show as such."""
    scale = 10 ** np.maximum(7 - np.floor(np.log10(quantities)), 0)
    return np.asarray(np.round(quantities * scale) / scale, np.float64)
