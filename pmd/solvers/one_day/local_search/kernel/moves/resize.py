"""A move that changes one item's units, and the lots with them."""

from pmd.solvers.one_day.local_search.kernel.changes import add_units
from pmd.solvers.one_day.local_search.kernel.gains import estimate, may_gain
from pmd.solvers.one_day.local_search.kernel.journal import conclude
from pmd.solvers.one_day.local_search.kernel.moves.chain import follow_up
from pmd.solvers.one_day.local_search.kernel.moves.picks import (
    pick_change,
)
from pmd.solvers.one_day.local_search.kernel.records import State
from pmd.solvers.runtime.jit import inlined
from pmd.solvers.runtime.randomness import uniform


@inlined
def try_resize(state: State, index: int, relief: float, threshold: float) -> None:
    """Change one item; downwards if that may earn some `relief` from a penalty."""
    tally, settings, item = state.tally[0], state.settings[0], state.items[index]
    tally.work += 10
    upwards = relief == 0 and (item.units == 0 or (item.units < item.most and uniform(tally) < 0.5))
    is_chain = uniform(tally) < settings.chain_share
    reach = settings.chain_reach * tally.lot_value if is_chain else 0.0
    least_gain = threshold - tally.tolerance - reach - relief
    units = pick_change(state, index, upwards, least_gain)
    if units == 0:
        return
    # Most moves fail this estimate, which costs a tenth of routing their lots.
    expected = estimate(state, index, units)
    if expected < least_gain or not (is_chain or may_gain(state, index, units, threshold)):
        return
    gain = add_units(state, index, units)
    if is_chain and gain < threshold:
        gain += follow_up(state, upwards, threshold - gain, threshold - expected)
    conclude(state, gain >= threshold)
