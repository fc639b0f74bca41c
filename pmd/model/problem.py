"""The planning problem. One day is a horizon of one."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pmd.model.arrays import Amounts, Counts, Floats, owners
from pmd.model.clock import Clock


class PurchaseSizes(NamedTuple):
    """By item. 0 where there is no such limit."""

    least: Amounts
    multiple: Amounts


class Validity(NamedTuple):
    """The days on which a lot may start under each row: pairs of the first day and the day after
    the last. A clock's option whose first day is -1 is no row: it passes over an absent step."""

    bom: Counts
    option: Counts
    clock_option: Counts


class Substitutes(NamedTuple):
    """Of one row of a bill, the preferred one comes first."""

    row: Counts
    item: Counts
    quantity: Amounts  # for one piece of the parent


@dataclass(frozen=True, eq=False)
class Problem:
    """Days are numbered from the planning day, which is 0. Lines are numbered as in the plant's
    orders. Items are numbered so that every parent comes before its components.

    A lot passes every *step* of its item, in routing order, on one of the step's *options*.
    Entries `x_start[i]` to `x_start[i + 1]` of the `x_` arrays belong to owner `i`.

    Each field must be listed in `rules`, or no solver takes the problem.
    """

    days: int
    scale: int

    line_item: Counts
    line_quantity: Counts
    line_minimum: Counts  # of the first shipment
    line_margin: Floats  # a line with 0 or less gets nothing
    line_late_cost: Floats  # for each unit and day after the first; 0 for a line that is not due
    line_first_day: Counts  # on which it may ship
    line_is_due: NDArray[np.bool_]  # within the horizon; no other line is ever late
    line_due_rank: Counts  # of its due date among the lines'; the earlier wins a tie
    line_tier: Counts  # 0 is served first; no number is skipped

    item_is_made: NDArray[np.bool_]
    item_lot_size: Counts
    item_stock: Amounts
    item_lead_days: Counts  # `days` or more for a bought item of which no more can be had
    item_holding_cost: Floats
    item_released: Counts  # the least lots built on day 0, those under way included
    item_under_way: Counts  # of those, the lots that have drawn their components already

    receipt_item: Counts
    receipt_day: Counts  # within the horizon
    receipt_quantity: Amounts

    bom_start: Counts  # by item
    bom_component: Counts  # at most once for a parent, unless `validity` tells the rows apart
    bom_quantity: Amounts  # for one piece, above 0

    step_start: Counts  # by item
    step_done: Counts  # lots of day 0 that have passed it already; at most `item_under_way`

    option_start: Counts  # by step
    option_machine: Counts
    option_minutes: Amounts  # for one cycle
    option_cycle_lots: Counts  # the lots that one cycle takes; most often 1
    option_setup_minutes: Amounts
    option_setup_cost: Floats
    option_released: Counts  # the least lots that it still runs on day 0

    capacity: Amounts  # minutes, by machine and day

    clock: Clock | None = None  # only for a timetable, whose firm orders hold the released lots
    purchase_sizes: PurchaseSizes | None = None
    ship_days: NDArray[np.bool_] | None = None  # of the first week; lines' first days are such
    validity: Validity | None = None
    substitutes: Substitutes | None = None

    @property
    def on_the_clock(self) -> Clock:
        assert self.clock is not None
        return self.clock

    @property
    def item_count(self) -> int:
        return len(self.item_lot_size)

    @property
    def machine_count(self) -> int:
        return len(self.capacity)

    @property
    def tier_count(self) -> int:
        return int(self.line_tier.max(initial=0)) + 1

    @property
    def size(self) -> int:
        """About how many choices there are to make."""
        return (len(self.line_item) + len(self.option_machine)) * self.days

    @property
    def book(self) -> float:
        """The margin of every line that earns one. No plan is worth more."""
        return float(self.line_margin.clip(0) @ self.line_quantity)

    @property
    def value_is_throughput(self) -> bool:
        """Whether there is neither lateness nor any cost to take off the margin."""
        has_costs = self.item_holding_cost.any() or self.option_setup_cost.any()
        return self.days == 1 and not has_costs

    @cached_property
    def item_is_assembled(self) -> NDArray[np.bool_]:
        """It has a bill and no routing, so it takes no machine time."""
        return np.asarray(self.item_is_made & (np.diff(self.step_start) == 0))

    @cached_property
    def bom_parent(self) -> Counts:
        return owners(self.bom_start)

    @cached_property
    def step_item(self) -> Counts:
        return owners(self.step_start)

    @cached_property
    def option_step(self) -> Counts:
        return owners(self.option_start)

    @cached_property
    def option_item(self) -> Counts:
        return self.step_item[self.option_step]

    def as_floats(self, amounts: Amounts) -> Floats:
        """Amounts in the plant's own units, to the nearest float."""
        return np.asarray(amounts / self.scale, np.float64)
