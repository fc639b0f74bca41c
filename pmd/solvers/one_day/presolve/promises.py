"""What it costs to give lines less than the previous plan did."""

from dataclasses import dataclass

import numpy as np

from pmd.model import Counts, Floats
from pmd.solvers.one_day.day_problem import DayProblem
from pmd.solvers.one_day.presolve.demand import Demand, totals_before

SINGLE_LINES = 8  # of an item's last promised lines; before those, groups double in size


@dataclass(frozen=True, eq=False)
class Promises:
    """A promise is broken if its item gets fewer units. Sorted by item, then most units first."""

    item: Counts
    units: Counts
    cost: Floats

    def broken(self, item_units: Counts) -> np.typing.NDArray[np.bool_]:
        return item_units[self.item] < self.units


def promises_of(problem: DayProblem, demand: Demand, share: float, most_units: Counts) -> Promises:
    """One for each promised line that can still be served, costing this share of an average line.

    On a long order book one stands for several lines, so that a move need not visit each.
    """
    needed = totals_before(demand.line_quantity, demand.line_item) + demand.line_promised
    lines = np.flatnonzero((demand.line_promised > 0) & (needed <= most_units[demand.line_item]))
    lines = lines[np.lexsort((-lines, demand.line_item[lines]))]
    item = demand.line_item[lines]
    rank = totals_before(np.ones_like(item), item)
    heads = np.flatnonzero((rank < SINGLE_LINES) | (rank & (rank - 1) == 0))
    book = float(problem.line_margin[demand.lines] @ demand.line_quantity)
    # Nothing can earn more than the whole order book.
    cost = min(share / max(1, len(demand.lines)), 1.0) * book
    return Promises(item[heads], needed[lines[heads]], cost * np.diff(heads, append=len(lines)))
