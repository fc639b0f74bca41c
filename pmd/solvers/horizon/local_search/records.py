"""The arrays that hold a plant and one plan for it.

Amounts are whole numbers on the grids of `presolve`, held in floats, so every limit is exact.
`first_x` and `end_x` delimit a record's entries in another array. A table by day is flat: the
entry of `owner` on `day` is at `owner * days + day`. As a day, `days` stands for "never".

A *resource* is a limit that the search may overload at a price: a machine's day, or an item's stock
on a *checkpoint*, which is the day before a receipt or before more of the item can be had.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pmd.solvers.runtime.by_reference import ByReference

Record: TypeAlias = Any
Array: TypeAlias = Any

NOBODY = -1


def _record(floats: str, integers: str = "", words: str = "") -> np.dtype[np.void]:
    kinds = (("f8", floats), ("u8", words), ("i4", integers))
    return np.dtype([(name, kind) for kind, names in kinds for name in names.split()], align=True)


# lot, unit: the pieces in each, on the item's grid; run_lots: of a typical run
# held: a bought item's stock, summed over the days; open_day: from which more can be had
# freed_day: the first on which this move left it more stock
ITEM = _record(
    "lot unit holding_cost held released run_lots",
    "is_made lead_days first_build_day open_day level next_queued is_queued freed_day"
    " first_component end_component first_parent end_parent first_step end_step"
    " first_line end_line first_checkpoint end_checkpoint",
)
# A link, a step and an option hold for lots that start from first_day on, and before end_day.
LINK = _record("per_lot", "item first_day end_day")  # to a component, or to a parent
# under_way: lots that have yet to pass it on day 0, though they count as built
STEP = _record("under_way", "first_option end_option first_day end_day")
OPTION = _record("minutes setup_minutes setup_cost released", "machine item step first_day end_day")
MACHINE = _record("", "first_option end_option")  # in `machine_options`
# excess: load less capacity; chunk: what a typical move adds; the search pays
# stiffness / 2 * (excess + reach)^2, whose slope at a full load is `price`, and on an overload
# `wall` * (excess + `footing`), so that even the smallest is worth ending
RESOURCE = _record("excess reach stiffness wall footing capacity price chunk", "day item position")
# bonus: for being complete on time; promise_cost: of being worse, infinite where that is forbidden
LINE = _record(
    "quantity minimum margin late_cost shipped bonus promise_cost credit",
    "item first_day is_due has_promise is_forbidden",
)
CHANGE = _record("amount", "kind index first_day end_day")
CUT = _record("units", "line day")
# gain: of the move so far, walls apart; unit: the money that a typical move is about
TOTALS = _record(
    "value gain wall_cost work temperature unit focus change_cost later_change_cost",
    "days machine_days journal_length overloaded_count forbidden_count cut_count first_level"
    " level_count is_hard has_walls made_count",
    "random_state",
)
# The fields of `Tuning` that the moves read.
TUNING = _record(
    "line_share swap_share complete_share split_share machine_share dissolve_share drop_share"
    " whole_run_share merge_share shift_days blind_share wander relief_machine_share"
    " relief_drop_share mending_moves mending_drops look_back choice_noise price_doubt unit_doubt"
    " unfiltered_share fill_parts"
)


class State(NamedTuple):
    totals: Array
    tuning: Array
    items: Array
    components: Array
    parents: Array
    steps: Array
    options: Array
    machines: Array
    resources: Array  # machine by day, and then the checkpoints
    lines: Array  # grouped by item
    journal: Array
    cuts: Array

    machine_options: Array
    made_items: Array  # those worth a move
    overloaded: Array  # resources
    queue: Array  # by level, the first item that waits to be netted
    path: Array  # of items, up the bills
    ship_day: Array  # by day, and for "never": the first from then on when orders leave
    is_closed: Array  # by item and day: no lot may start

    stock: Array  # by item and day, before purchases
    builds: Array  # by item and day
    lots: Array  # by option and day
    anchor_lots: Array  # by option and day, in the plan to stay close to
    shipments: Array  # by line and day
    promised: Array  # by line and day, cumulative
    piece_price: Array  # by item and day: an estimate of what one more costs
    component_price: Array  # by item and day: the same, for the components of a lot


DTYPES = (
    *(TOTALS, TUNING, ITEM, LINK, LINK, STEP, OPTION, MACHINE, RESOURCE, LINE, CHANGE, CUT),
    *[np.dtype(np.int32)] * 7,
    *[np.dtype(np.float64)] * 8,
)
STATE = ByReference("HorizonState", dict(zip(State._fields, DTYPES, strict=True)))
