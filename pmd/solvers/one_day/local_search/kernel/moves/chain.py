"""The further changes that may mend a move's first one."""

from pmd.solvers.one_day.local_search.kernel.changes import add_units
from pmd.solvers.one_day.local_search.kernel.gains import estimate, may_gain
from pmd.solvers.one_day.local_search.kernel.journal import undo
from pmd.solvers.one_day.local_search.kernel.moves.picks import (
    pick_change,
    pick_item,
    pick_user,
)
from pmd.solvers.one_day.local_search.kernel.moves.shift import follow_with_shift
from pmd.solvers.one_day.local_search.kernel.records import State
from pmd.solvers.runtime.jit import kernel
from pmd.solvers.runtime.randomness import between, uniform


@kernel
def follow_up(state: State, upwards: bool, missing: float, missing_at_prices: float) -> float:
    """Try changes that go with the move so far, keeping those that gain, until enough is won."""
    tally, settings = state.tally[0], state.settings[0]
    first_changes = tally.journal_length
    gain = 0.0
    for _ in range(int(settings.chain_length)):
        if gain >= missing:
            break
        if uniform(tally) < settings.chain_shifts:
            gain += follow_with_shift(state)
            continue
        tally.work += 8
        change = state.journal[between(tally, 0, first_changes)]
        if uniform(tally) < settings.chain_related and not change.is_item:
            index = pick_user(
                state, state.parts[state.steps[state.options[change.index].step].part]
            )
            same_way = uniform(tally) < settings.chain_same_way
        else:
            index, same_way = pick_item(state), False
        if index < 0 or index == state.journal[0].index:
            continue
        least_gain = min(0.0, missing_at_prices) - tally.tolerance
        units = pick_change(state, index, upwards == same_way, least_gain)
        if units == 0:
            continue
        expected = estimate(state, index, units)
        if expected >= least_gain and may_gain(state, index, units, 0.0):
            length = tally.journal_length
            gained = add_units(state, index, units)
            if gained > 0:
                gain += gained
                missing_at_prices -= expected
            else:
                undo(state, length)
    return gain
