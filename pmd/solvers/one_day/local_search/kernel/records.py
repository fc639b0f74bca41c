"""The arrays of records that hold a plant and one plan for it.

Amounts are whole numbers on the grids of `Supply`, held in floats, so every limit is exact.
`first_x` and `end_x` delimit a record's entries in another array.
"""

from dataclasses import fields
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pmd.solvers.one_day.search_settings import AnnealingSettings

Record: TypeAlias = Any
Records: TypeAlias = Any

WINDOW = 32  # quantities that one scan compares


def _record(floats: str, integers: str = "", words: str = "") -> np.dtype[np.void]:
    kinds = (("f8", floats), ("u8", words), ("i4", integers))
    return np.dtype([(name, kind) for kind, names in kinds for name in names.split()], align=True)


# stride: a change of units that crosses a few lot boundaries
ITEM = _record(
    "units value most minimum full stride kept_units",
    "product tier first_slice end_slice first_promise end_promise changed_in is_unsaved",
)
SLICE = _record("quantity margin")
PROMISE = _record("units cost")
# unstocked: units sold less finished stock
PRODUCT = _record("unstocked stock", "first_entry end_entry first_item end_item")
BOM_ENTRY = _record("quantity", "part product")
# short: pieces used less stock; cost: of a lot, at today's prices; allowed: lots the swarm chose
PART = _record(
    "short made per_lot cost lot_size stock allowed", "first_step end_step first_user end_user"
)
STEP = _record("owed", "first_option end_option part changed_in")
OPTION = _record("lots usage anchor add_cost drop_cost kept_lots", "resource step is_unsaved")
# excess: load less capacity; lot: what a typical lot uses
RESOURCE = _record(
    "excess charge price stiffness softness penalty lot capacity", "first_option end_option"
)
TIER = _record("", "first_item end_item")
CHANGE = _record("amount", "index is_item")
# target: the leader's score; packed_score: of the last mix that packing was tried on;
# stamp: the run's progress, by which changes are dated; lot_value, step_value: see `scale`
TALLY = _record(
    "score kept_score target packed_score bonus work refreshed_at temperature tolerance"
    " focus trade_share active_item_share active_step_share lot_value step_value",
    "tier overloaded journal_length unsaved_length stamp"
    " item_count step_count trader_count active_items active_steps",
    "random_state",
)


SETTINGS = _record(" ".join(field.name for field in fields(AnnealingSettings)))


class State(NamedTuple):
    """A plant, one plan for it, and that plan's running totals."""

    items: Records
    slices: Records
    promises: Records
    products: Records
    bom: Records
    parts: Records
    steps: Records
    options: Records
    resources: Records
    tiers: Records

    part_users: Records  # bom entries, by part
    product_items: Records
    resource_options: Records
    open_items: Records  # of the tier in hand; the active ones first
    open_steps: Records  # with a choice of machines; the active ones first
    traders: Records  # items of earlier tiers that were served in part

    window: Records  # room for a scan
    journal: Records  # the changes of the move in hand
    unsaved: Records  # what differs from the kept plan
    tally: Records  # one record
    settings: Records  # one record


_INDEX = np.dtype(np.int32)
DTYPES = (
    *(ITEM, SLICE, PROMISE, PRODUCT, BOM_ENTRY, PART, STEP, OPTION, RESOURCE, TIER),
    *(_INDEX,) * 6,
    np.dtype(np.float32),
    *(CHANGE, CHANGE, TALLY, SETTINGS),
)
