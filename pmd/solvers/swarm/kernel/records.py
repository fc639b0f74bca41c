"""The arrays of records that hold a plant and one plan for it.

Amounts are whole numbers on the grids of `Supply`, held in floats, so every limit is exact.
`first_x` and `end_x` delimit a record's entries in another array.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

Record: TypeAlias = Any
Records: TypeAlias = Any

LONGEST_CHAIN = 32  # item changes in one move, which sizes the journal


def _record(floats: str, integers: str = "", words: str = "") -> np.dtype[np.void]:
    kinds = (("f8", floats), ("u8", words), ("i4", integers))
    return np.dtype([(name, kind) for kind, names in kinds for name in names.split()], align=True)


# stride: a change of units that crosses a few lot boundaries
ITEM = _record(
    "units value most minimum full stride kept_units",
    "product tier first_slice end_slice changed_in is_unsaved",
)
SLICE = _record("quantity margin")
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
    "excess charge price stiffness softness wall lot capacity", "first_option end_option"
)
TIER = _record("", "first_item end_item")
CHANGE = _record("amount", "index is_item")
TALLY = _record(
    "score kept_score bonus work refreshed_at temperature tolerance focus trade_share"
    " lively_item_share lively_step_share lot_value step_value",
    "tier overloaded journal_length unsaved_length stamp"
    " item_count step_count trader_count lively_items lively_steps",
    "random_state",
)


class Style(NamedTuple):
    """How one flight searches. Money is in typical lots' values, so this suits any plant."""

    hot: float = 0.08
    cold: float = 0.012
    frozen: float = 0.2
    soft: float = 0.006
    firm: float = 0.1
    hard: float = 4.0
    walls_from: float = 0.55
    price_rate: float = 120.0
    wall_rate: float = 150.0
    wall_decay: float = 0.45
    soft_tolerance: float = 0.7
    wall_tolerance: float = 1.5
    focus: float = 0.12
    memory: float = 0.1
    boost: float = 4.0
    shift_share: float = 0.25
    close_share: float = 0.02
    jump_share: float = 0.2
    all_share: float = 0.05
    chain_share: float = 0.04
    chain_length: float = 8.0
    chain_reach: float = 0.3
    chain_shifts: float = 0.2
    chain_related: float = 0.7
    chain_same_way: float = 0.2
    shift_chain_length: float = 10.0


STYLE = _record(" ".join(Style._fields))


class Shop(NamedTuple):
    items: Records
    slices: Records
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
    open_items: Records  # of the tier in hand; the lively ones first
    open_steps: Records  # with a choice of machines; the lively ones first
    traders: Records  # items of earlier tiers that were served in part

    journal: Records  # the changes of the move in hand
    unsaved: Records  # what differs from the kept plan
    tally: Records  # one record
    style: Records  # one record


_INDEX = np.dtype(np.int32)
DTYPES = (
    *(ITEM, SLICE, PRODUCT, BOM_ENTRY, PART, STEP, OPTION, RESOURCE, TIER),
    *(_INDEX,) * 6,
    *(CHANGE, CHANGE, TALLY, STYLE),
)
