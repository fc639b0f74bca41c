"""What a problem needs beyond its days to be planned on the clock."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pmd.model.arrays import Amounts, Counts, Floats, owners

DAY = 86_400
NEVER = 1 << 40
"""As a moment: not within the horizon."""
TIER_SPAN = 1 << 27  # Longer than any horizon, so that an earlier tier's work is wanted sooner.
NOBODY = -1
DURING_SETUP, DURING_RUN = 1, 2


class Spans(NamedTuple):
    """When each of several things is open. One owner's spans are in order, and do not touch."""

    start: Counts
    opens: Counts
    closes: Counts


class Needs(NamedTuple):
    """At most one for an option and a resource."""

    start: Counts  # by option
    resource: Counts
    quantity: Amounts
    phases: Counts  # DURING_SETUP, DURING_RUN, or their sum


class Changeovers(NamedTuple):
    """An attribute's values are numbered with the `named` ones first; the others share the next
    number in its matrices, where two items with the same unnamed value need no changeover."""

    item_value: Counts  # by attribute and item
    named: Counts  # by attribute
    start: Counts  # by machine and attribute: of its matrix, from down and to across, or NOBODY
    minutes: Amounts
    cost: Floats


class FirmOrders(NamedTuple):
    """Work orders that the plan must have: open, released, pinned or frozen."""

    name: NDArray[np.object_]
    item: Counts
    lots: Counts
    pieces: Counts  # that it will yield
    drawing: Counts  # the pieces whose components it has yet to draw
    is_under_way: NDArray[np.bool_]  # so its lead days began before the horizon
    not_before: Counts
    due: Counts  # the horizon's end, but for released lots
    line: Counts  # that it serves first, or NOBODY
    step_count: Counts  # the last steps of its routing, which it has yet to pass
    is_proposed: NDArray[np.bool_]  # so it is firm only for a pin or the frozen zone


class FirmOperations(NamedTuple):
    """In the order of their work orders and steps."""

    lots: Counts
    option: Counts  # NOBODY where the plan may choose
    is_running: NDArray[np.bool_]
    pinned_at: Counts  # or NOBODY
    frozen_at: Counts  # its start in the latest plan, or NOBODY outside the frozen zone


@dataclass(frozen=True, eq=False)
class Clock:
    """Moments are seconds from 00:00 on the planning day. Amounts are on the problem's scale.

    Its steps are the problem's and those done outside. An item that is made with no routing has
    one outside step with no wait, so that every work order has an operation.
    """

    horizon: int
    now: int

    line_due: Counts  # the first moment at which it may ship
    line_is_timed: NDArray[np.bool_]

    step_start: Counts  # by item
    option_start: Counts  # by step
    option_machine: Counts  # NOBODY for an outside step
    option_by_days: Counts  # the problem's option, or NOBODY
    option_minutes: Amounts  # for one cycle
    option_cycle_lots: Counts  # the lots that one cycle takes
    option_setup_minutes: Amounts
    option_setup_cost: Floats
    option_wait: Counts

    open: Spans  # of each machine, and then of each resource
    machine_set_up_for: Counts  # an item, or NOBODY
    machine_running_step: Counts  # or NOBODY
    resource_count: Amounts
    needs: Needs
    changeovers: Changeovers
    firm_orders: FirmOrders
    firm_operations: FirmOperations

    @cached_property
    def step_item(self) -> Counts:
        return owners(self.step_start)

    @cached_property
    def option_step(self) -> Counts:
        return owners(self.option_start)

    @cached_property
    def firm_start(self) -> Counts:
        """By firm order: where its operations begin."""
        return np.append(0, self.firm_orders.step_count.cumsum())


def run_seconds(clock: Clock, scale: int, options: Counts, lots: Counts) -> Counts:
    """A part cycle takes a whole cycle's time, and a part second a whole second."""
    cycles = -(-lots // clock.option_cycle_lots[options])
    seconds = -(-clock.option_minutes[options] * (60 * cycles.astype(object)) // scale)
    return np.asarray(np.minimum(seconds, NEVER), np.int64)


def worked_by(spans: Spans, owner: Counts, moments: Counts) -> Counts:
    """The open time of each owner before each moment, but for a constant of that owner's."""
    offset = 2 * NEVER * owners(spans.start)
    opens, closes = np.append(-1, spans.opens + offset), np.append(-1, spans.closes + offset)
    at = moments + 2 * NEVER * owner
    span = np.searchsorted(opens, at, side="right") - 1
    return np.asarray((closes - opens).cumsum()[span] - np.maximum(closes[span] - at, 0), np.int64)
