"""Order lines pooled into items, so that solve time depends on choices and not on lines."""

from dataclasses import dataclass

import numpy as np

from pmd.model import Counts, Floats
from pmd.model.arrays import owners
from pmd.solvers.one_day.day_problem import DayPreferences, DayProblem


@dataclass(frozen=True, eq=False)
class Demand:
    """An *item* is one quantity to choose: a tier's lines for one product, best margin first.

    A line with a minimum, or whose completion counts, is an item of its own. A *slice* is the
    part of an item that has one margin. Items are sorted by tier. Lines that earn nothing are
    left out.
    """

    line_count: int
    lines: Counts  # in the order in which they are filled
    line_quantity: Counts
    line_item: Counts

    product: Counts
    tier: Counts
    quantity: Counts
    minimum: Counts
    slice_start: Counts

    slice_quantity: Counts
    slice_margin: Floats

    line_promised: Counts  # the anchor's units, where keeping them counts

    @property
    def slice_item(self) -> Counts:
        return owners(self.slice_start)

    def item_units(self, line_units: Counts) -> Counts:
        """The items' units for these lines' units, less any that break a minimum."""
        units = np.zeros(len(self.product), np.int64)
        np.add.at(units, self.line_item, np.clip(line_units[self.lines], 0, self.line_quantity))
        return np.where(units < self.minimum, 0, units)

    def line_units(self, item_units: Counts) -> Counts:
        units = np.zeros(self.line_count, np.int64)
        units[self.lines] = _fill_in_order(item_units, self.line_item, self.line_quantity)
        return units

    def slice_units(self, item_units: Counts) -> Counts:
        return _fill_in_order(item_units, self.slice_item, self.slice_quantity)

    def item_values(self, item_units: Counts) -> Floats:
        earned = self.slice_units(item_units) * self.slice_margin
        return np.bincount(self.slice_item, earned, len(self.product)).astype(np.float64)


def pool_lines(problem: DayProblem, preferences: DayPreferences) -> Demand:
    counts_completion = preferences.completion_bonus > 0 or preferences.least_full_lines > 0
    numbers = np.arange(len(problem.line_product))
    alone = np.where((problem.line_minimum > 1) | counts_completion, numbers, -1)
    # Among equal margins, what the previous plan promised comes first, then what is due first.
    served = (preferences.anchor.units if preferences.anchor else 0) / problem.line_quantity
    within_item = problem.line_due, -served, -problem.line_margin
    order = np.lexsort((*within_item, alone, problem.line_product, problem.line_tier))
    lines = order[problem.line_margin[order] > 0]

    opens_item = _changes(problem.line_tier[lines]) | _changes(problem.line_product[lines])
    opens_item |= _changes(alone[lines])
    quantity, promised = problem.line_quantity[lines], promised_units(problem, preferences)[lines]
    # Filled in order, an item could not keep a promise that follows a short line.
    opens_item[1:] |= (promised[1:] > 0) & (promised[:-1] < quantity[:-1])
    opens_slice = opens_item | _changes(problem.line_margin[lines])
    item_heads, slice_heads = np.flatnonzero(opens_item), np.flatnonzero(opens_slice)
    return Demand(
        line_count=len(numbers),
        lines=lines,
        line_quantity=quantity,
        line_item=np.cumsum(opens_item) - 1,
        product=problem.line_product[lines[item_heads]],
        tier=problem.line_tier[lines[item_heads]],
        quantity=np.add.reduceat(quantity, item_heads),
        minimum=np.maximum(problem.line_minimum[lines[item_heads]], 1),
        slice_start=np.append(np.searchsorted(slice_heads, item_heads), len(slice_heads)),
        slice_quantity=np.add.reduceat(quantity, slice_heads),
        slice_margin=problem.line_margin[lines[slice_heads]],
        line_promised=promised,
    )


def promised_units(problem: DayProblem, preferences: DayPreferences) -> Counts:
    """By line, the least that leaves it no worse off than in the anchor."""
    if preferences.anchor is None or not preferences.promise_cost:
        return np.zeros_like(problem.line_quantity)
    units = preferences.anchor.units.clip(0, problem.line_quantity)
    return np.where(problem.line_margin > 0, units, 0)


def totals_before(amounts: Counts, owner: Counts) -> Counts:
    """For each entry, the sum of its owner's earlier entries. `owner` is sorted."""
    before = np.cumsum(amounts) - amounts
    return before - before[np.searchsorted(owner, owner)]


def _fill_in_order(totals: Counts, owner: Counts, room: Counts) -> Counts:
    return np.asarray(np.clip(totals[owner] - totals_before(room, owner), 0, room))


def _changes(values: Counts | Floats) -> np.typing.NDArray[np.bool_]:
    changed = np.ones(len(values), np.bool_)
    changed[1:] = values[1:] != values[:-1]
    return changed
