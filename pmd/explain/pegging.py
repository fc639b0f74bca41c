"""The link from each line to its lots and purchases."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pmd.explain.columns import dates, rows_of, side_by_side
from pmd.explain.pegged_lines import ranking_of, tidied
from pmd.model import Counts, Plan
from pmd.model.pegging import Needs, Supplies, peg
from pmd.model.stock import StockFlows
from pmd.schemas.outputs import SOURCES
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
    ).assign(day=dates(plant, day), quantity=tidied(pegs.quantity[kept]))
    return Pegging(table, urgency, ranking.notes)
