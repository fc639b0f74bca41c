"""How much of each item a plan without spare lots can build and use."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pmd.model import Problem
from pmd.model.arrays import Amounts, Counts

MOST_LOTS = 2**62


class Needs(NamedTuple):
    """The most of each item that the orders can need over the whole horizon."""

    lots: Counts  # released lots included
    pieces: Amounts  # shipped or drawn


def served_lines(problem: Problem, tier: int) -> NDArray[np.bool_]:
    """The lines that may ship while later tiers are left out."""
    return (problem.line_tier <= tier) & (problem.line_margin > 0) & (problem.line_quantity > 0)


def greatest_needs(problem: Problem, is_served: NDArray[np.bool_]) -> Needs:
    """Netted against stock but not receipts, which may come too late to help."""
    ordered = np.zeros(problem.item_count, object)
    np.add.at(ordered, problem.line_item[is_served], problem.line_quantity[is_served].tolist())
    pieces, lots = (ordered * problem.scale).tolist(), [0] * problem.item_count
    start, component = problem.bom_start.tolist(), problem.bom_component.tolist()
    for item in np.flatnonzero(problem.item_is_made).tolist():
        size = int(problem.item_lot_size[item])
        short = -((problem.item_stock[item] - pieces[item]) // (size * problem.scale))
        lots[item] = min(max(short, int(problem.item_released[item])), MOST_LOTS)
        drawing = (lots[item] - int(problem.item_under_way[item])) * size
        for row in range(start[item], start[item + 1]):
            pieces[component[row]] += drawing * problem.bom_quantity[row]
    return Needs(np.array(lots, np.int64), np.array(pieces, object))


def lots_that_fit(problem: Problem, most_lots: Counts) -> Counts:
    """By option and day: the most lots that it runs, with the machine to itself."""
    arrays = problem.capacity, problem.option_setup_minutes, problem.option_minutes
    if max(array.max(initial=0) for array in arrays) < MOST_LOTS:
        arrays = arrays[0].astype(np.int64), arrays[1].astype(np.int64), arrays[2].astype(np.int64)
    capacity, setup, minutes = arrays
    room = capacity[problem.option_machine] - setup[:, None]
    most = most_lots[problem.option_item, None]
    fitting = np.where(minutes[:, None] > 0, room // np.maximum(minutes, 1)[:, None], most)
    return np.where(room < 0, 0, np.minimum(fitting, most)).astype(np.int64)
