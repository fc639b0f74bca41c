"""A move that changes the mix of an earlier tier."""

import numpy as np

from pmd.solvers.one_day.local_search.kernel.changes import add_units
from pmd.solvers.one_day.local_search.kernel.gains import value_at
from pmd.solvers.one_day.local_search.kernel.journal import conclude, keep
from pmd.solvers.one_day.local_search.kernel.moves.chain import follow_up
from pmd.solvers.one_day.local_search.kernel.moves.picks import (
    within_minimum,
)
from pmd.solvers.one_day.local_search.kernel.records import State
from pmd.solvers.runtime.jit import kernel
from pmd.solvers.runtime.randomness import any_size, between


@kernel
def try_trade(state: State) -> None:
    """Earn an earlier tier's throughput with another mix, if that leaves no less for this tier.

    Only for a kept plan, since repair relies on the kept lots covering the earlier tiers.
    """
    tally = state.tally[0]
    tally.work += 20
    giving = state.traders[between(tally, 0, tally.trader_count)]
    giver = state.items[giving]
    taking = between(tally, state.tiers[giver.tier].first_item, state.tiers[giver.tier].end_item)
    taker = state.items[taking]
    if giving == taking or giver.units == 0 or taker.units == taker.most:
        return
    given = within_minimum(giver, -any_size(tally, giver.units))
    lost = giver.value - value_at(state, giver, giver.units + given)
    taken = np.ceil(lost / state.slices[taker.end_slice - 1].margin * (1 - 1e-14))
    taken = within_minimum(taker, min(taken, taker.most - taker.units))
    if value_at(state, taker, taker.units + taken) - taker.value < lost * (1 - 1e-14):
        return
    gain = add_units(state, giving, given) + add_units(state, taking, taken)
    follow_up(state, gain < 0, np.inf, 0.0)
    is_kept = tally.overloaded == 0 and tally.score >= tally.kept_score
    conclude(state, is_kept)
    if is_kept:
        keep(state)
