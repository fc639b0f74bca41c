"""What the whole order book lacks of bought items, and the lines that wait for them."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pmd.explain.columns import rows_of, side_by_side
from pmd.explain.pegged_lines import ranking_of, tidied
from pmd.model import Counts
from pmd.model.bills import entries_of, levels
from pmd.model.netting import requirements
from pmd.model.pegging import Needs, Supplies, peg
from pmd.model.stock import StockFlows
from pmd.model.timetable_stock import firm_balance
from pmd.model.validity import with_last_bills
from pmd.translate import Translation, receipts_of
from pmd.translate.anchor import LINE_KEY


class Shortages(NamedTuple):
    table: pd.DataFrame
    lines: pd.DataFrame
    notes: list[str]


def shortages(translation: Translation, flows: StockFlows) -> Shortages:
    """Of bought items, if every line were made, whatever the machines and the dates."""
    plant, problem, items = translation.plant, translation.problem, translation.catalogue.items
    problem = with_last_bills(problem)  # What is being phased out is not short.
    units = np.where(problem.line_margin > 0, problem.line_quantity, 0)
    receipts, coming = (
        receipts_of(plant, translation.catalogue, problem.scale),
        flows.stock[:, 0] * 0,
    )
    np.add.at(coming, receipts.item, receipts.quantity)
    firm_made, firm_drawn = firm_balance(problem)
    supply = problem.item_stock + coming + firm_made - firm_drawn
    needed, lots = requirements(problem, units, supply)
    lacking = np.where(problem.item_is_made, 0, np.maximum(needed - supply, 0))
    short = np.flatnonzero(lacking)

    # Each item has two supplies: what there is, and then what is built or missing.
    size = problem.item_lot_size.astype(np.float64)
    more = lots.astype(np.float64) * size + problem.as_floats(lacking)
    drawing = (lots - problem.item_under_way).astype(np.float64) * size
    quantity = np.append(problem.as_floats(supply).clip(0), more)
    every = np.arange(len(quantity)) % max(problem.item_count, 1)
    supplies = Supplies(every, every * 0, quantity, np.append(drawing * 0, drawing))
    followed = _leading_to(translation, short)
    ranking = ranking_of(translation, units * followed[problem.line_item], "shortage_lines")
    line = np.flatnonzero(units)
    needs = Needs(problem.line_item[line], line * 0, ranking.rank[line], units[line] * 1.0)
    pegs = peg(problem, needs, supplies, nobody=ranking.nobody, followed=followed)
    waits = np.isin(pegs.supply, short + problem.item_count) & (pegs.rank < ranking.nobody)
    item = every[pegs.supply[waits]]

    lines = side_by_side(
        rows_of(items[["item"]], item),
        rows_of(plant.orders[LINE_KEY], ranking.line[pegs.rank[waits]]),
    ).assign(quantity=tidied(pegs.quantity[waits]))
    table = rows_of(items[["item", "kind"]], short).assign(
        needed=problem.as_floats((needed + firm_drawn)[short]),
        on_hand=problem.as_floats(problem.item_stock[short]),
        receipts=problem.as_floats(coming[short]),
        shortage=problem.as_floats(lacking[short]),
        planned_purchases=problem.as_floats(flows.bought[short].sum(axis=1)),
        lead_days=rows_of(items, short)["lead_days"].astype("Int64"),
        lines=np.bincount(item, minlength=problem.item_count)[short],
    )
    return Shortages(table, lines, ranking.notes)


def _leading_to(translation: Translation, items: Counts) -> NDArray[np.bool_]:
    """By item: whether it is one of these, or has one at some level of its bill."""
    problem = translation.problem
    leads = np.zeros(problem.item_count, bool)
    leads[items] = True
    for level in reversed(list(levels(problem))):
        row, _ = entries_of(problem.bom_start, level)
        leads[problem.bom_parent[row[leads[problem.bom_component[row]]]]] = True
    return leads
