"""The arrays of records that hold a plant and one plan for it.

Amounts are whole numbers on the grids of `Supply`, held in floats, so every limit is exact.
`first_x` and `end_x` delimit a record's entries in another array.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

Record: TypeAlias = Any
Records: TypeAlias = Any

LONGEST_CHAIN = 32  # item changes in one move, which sizes the journal
WINDOW = 32  # quantities that one scan compares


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
# target: the leader's score; packed_score: of the last mix that packing was tried on;
# stamp: the flight's progress, by which changes are dated; lot_value, step_value: see `scale`
TALLY = _record(
    "score kept_score target packed_score bonus work refreshed_at temperature tolerance"
    " focus trade_share lively_item_share lively_step_share lot_value step_value",
    "tier overloaded journal_length unsaved_length stamp"
    " item_count step_count trader_count lively_items lively_steps",
    "random_state",
)


class Style(NamedTuple):
    """How a flight searches. Money is counted in typical lots, so that it suits any plant."""

    hot: float  # the temperature at the start
    cold: float  # and when the walls begin to rise
    frozen: float  # the factor on that by the end
    shift_heat: float  # the factor on it for moves between machines
    soft: float  # the capacities' stiffness at the start
    firm: float  # and when the walls begin to rise
    hard: float  # the factor on that by the end
    walls_from: float  # the progress at which prices stop moving and walls rise
    price_rate: float
    wall_rate: float
    wall_decay: float  # as a share of the rate of growth
    soft_tolerance: float  # by how many temperatures an estimate may fall short
    wall_tolerance: float  # and by how many steps' values more, once there are walls
    focus: float  # the share of moves aimed at an overload
    memory: float  # for how much of a flight a changed item or step counts as lively
    boost: float  # how much more often it is then picked

    shift_share: float  # of moves: lots to another machine
    close_share: float  # one lot less of a part
    pass_share: float  # pieces passed between items
    scan_share: float  # of an item's changes: the best of a window
    far_share: float  # of those windows: placed at random
    jump_share: float  # of its other changes: of any size
    all_share: float  # to nothing, or to everything

    chain_share: float  # of an item's changes: followed by others that mend it
    chain_length: float
    chain_reach: float  # how much the first change may lose
    chain_shifts: float  # of what follows: moves between machines
    chain_related: float  # items that share a changed part
    chain_same_way: float  # and that change in the same direction
    shift_chain_length: float

    packing_work: float
    packing_heat: float
    packing_reach: float  # the overload, at today's prices, that packing may still clear

    flight: float  # the work of a flight that is long enough, per unit of the plant's size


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

    window: Records  # room for a scan
    journal: Records  # the changes of the move in hand
    unsaved: Records  # what differs from the kept plan
    tally: Records  # one record
    style: Records  # one record


_INDEX = np.dtype(np.int32)
DTYPES = (
    *(ITEM, SLICE, PRODUCT, BOM_ENTRY, PART, STEP, OPTION, RESOURCE, TIER),
    *(_INDEX,) * 6,
    np.dtype(np.float32),
    *(CHANGE, CHANGE, TALLY, STYLE),
)
