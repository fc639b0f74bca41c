"""The arrays that hold a network of operations, and one timetable for it.

A *node* is an operation, or a shipment that waits for some. The nodes stand in one *sequence*, in
which each comes after all that it waits for, and each starts as soon as those before it allow.
A node that cannot end within the horizon is *void*: it takes no time and no material.

A *chain* is the sequence as one machine, resource or scarce material sees it. A node has a *link*
in each chain that it uses, which holds that chain's state after it. So a move has to time again
only the nodes whose links changed. Link `n` is node `n`'s on its machine; then come the chains'
heads, and then the other links.
"""

from typing import NamedTuple

import numpy as np

from pmd.model.arrays import Counts, Floats
from pmd.solvers.runtime.by_reference import ByReference

SPAN_INDEX_BITS = 14  # A calendar's index has an entry for every 2^14 seconds.
MICROSECONDS = 1_000_000

# The words of a node's row in `times`. MATURES is when its components were there, plus its lead
# days. FREE and LAST_STEP are its machine's state after it. CAUSE is what it waited for: its own
# link in that chain, `after(node)`, or NOBODY.
SETUP_AT, START, END, PASSED, MATURES, CAUSE, FREE, LAST_STEP = range(8)
ROW = 8
# The words of a node's row in `money`. LOSS counts in the node's tier, and COST in the last. GUIDE
# is no money, but gives the search a slope where the value has only steps.
# SETUP_COST is part of COST.
LOSS, COST, GUIDE, SETUP_COST = range(4)
MONEY_ROW = 4

TALLY = np.dtype(
    [
        ("random_state", np.uint64),
        ("temperature", np.float64),
        ("patience", np.float64),  # how much worse than acceptable a move may look halfway
        ("smoothing", np.float64),  # the share of a day's lateness that the guide spreads out
        ("setup_guide", np.float64),
        ("haste", np.float64),  # the guide's price of a second's delay to any operation
        ("change_guide", np.float64),  # so that a change counts in full, whatever the focus
        ("guided_change", np.float64),
        ("work", np.int64),
        ("moves", np.int64),
        ("focus", np.int64),  # the tier being annealed; earlier ones may lose nothing
        ("is_at_best", np.int64),
        ("stamp", np.int64),
        ("move_stamp", np.int64),
        ("moved_count", np.int64),
        ("stale_count", np.int64),
        ("saved_count", np.int64),
        ("saved_word_count", np.int64),
        ("first_shifted", np.int64),
        ("last_shifted", np.int64),
        ("last_hope", np.int64),  # the last position that something sooner has reached
        ("last_dirty", np.int64),
    ],
    align=True,
)


class Network(NamedTuple):
    """Entries `x_start[i]` to `x_start[i + 1]` of the `x_` arrays belong to owner `i`."""

    horizon: int
    item_count: int
    attribute_count: int
    index_width: int
    has_holding_costs: int

    span_index: Counts  # by calendar and stretch of time: the first span that closes after it began
    span_opens: Counts  # each calendar ends with a span that opens NEVER
    span_closes: Counts

    step_item: Counts
    option_step: Counts
    option_machine: Counts
    option_setup: Counts  # microseconds
    option_setup_cost: Floats
    option_wait: Counts
    option_setup_calendar: Counts
    option_run_calendar: Counts
    need_start: Counts  # by option
    need_chain: Counts
    need_units: Counts
    need_phases: Counts
    item_value: Counts  # by attribute and item
    attribute_named: Counts
    changeover_start: Counts  # by machine and attribute
    changeover_time: Counts  # microseconds
    changeover_cost: Floats
    machine_price: Floats  # the guide's, for a second that a better choice would save
    chain_units: Counts
    supply_start: Counts  # by chain
    supply_total: Counts  # what has arrived by `supply_at`
    supply_at: Counts

    predecessor_start: Counts  # by node
    predecessor: Counts
    successor_start: Counts  # by node
    successor: Counts
    choice_start: Counts  # by node
    choice_option: Counts
    choice_run: Counts
    choice_waste: Counts  # seconds beyond the node's quickest choice
    hold_start: Counts  # by node: its links to resources
    draw_start: Counts  # by node: where its links to materials begin, which end at the next holds
    link_node: Counts
    link_words: Counts  # where its state is in `words`
    link_amount: Counts

    is_first: Counts  # of its work order
    is_firm: Counts  # it keeps its machine busy even if it cannot end within the horizon
    is_running: Counts
    lead_days: Counts  # -1 where they cannot matter
    deadline: Counts  # for the start of its run
    frozen_before: Counts  # the frozen operation before it on its machine, or NOBODY
    frozen_behind: Counts
    tier: Counts
    margin: Floats  # all that is lost if it is void
    late_cost: Floats  # for a day
    due: Counts
    by_days: Counts  # 1 for a shipment that leaves at a day's end
    promised: Counts
    promise_cost: Floats
    start_holding: Floats  # for each day from its start to the horizon's end
    ready_holding: Floats
    anchor_machine: Counts
    anchor_day: Counts
    change_cost: Floats
    rank: Floats  # the lower is dispatched first
    goals: Counts  # the nodes that can have a loss
    operations: Counts  # the nodes that have a machine
    move_shares: Floats  # cumulative, by kind of move

    sequence: Counts
    choice: Counts
    release: Counts
    earliest_release: Counts
    kept_sequence: Counts  # as before the move under way
    kept_choice: Counts
    kept_release: Counts
    best_sequence: Counts
    best_choice: Counts
    best_release: Counts

    position: Counts  # by node; -1 for the chains' heads
    link_chain: Counts
    previous: Counts  # by link
    following: Counts
    chain_cursor: Counts  # some link of the chain, near where it last changed
    times: Counts
    words: Counts
    money: Floats
    tier_weight: Floats
    tier_loss: Floats
    tier_change: Floats
    best_loss: Floats

    tally: np.ndarray
    dirty: Counts  # a bit for each position
    mark: Counts
    moved_mark: Counts
    stale_mark: Counts
    moved: Counts
    stale: Counts
    saved: Counts
    saved_times: Counts
    saved_money: Floats
    saved_words: Counts
    group: Counts
    picked: Counts
    estimate: Counts
    heap_key: Floats


_KINDS = {int: int, Counts: np.dtype(np.int64), Floats: np.dtype(np.float64), np.ndarray: TALLY}
NETWORK = ByReference(
    "TimetableNetwork", {name: _KINDS[kind] for name, kind in Network.__annotations__.items()}
)
