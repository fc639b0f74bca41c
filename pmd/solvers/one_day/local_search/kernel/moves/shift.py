"""Moves that give lots to another machine."""

from pmd.solvers.one_day.local_search.kernel.changes import shift_lots
from pmd.solvers.one_day.local_search.kernel.gains import cost_of_lots
from pmd.solvers.one_day.local_search.kernel.journal import commit, undo
from pmd.solvers.one_day.local_search.kernel.moves.picks import (
    has_alternative,
    pick_alternative,
    pick_option_on,
)
from pmd.solvers.one_day.local_search.kernel.records import Record, State
from pmd.solvers.runtime.jit import inlined, kernel
from pmd.solvers.runtime.randomness import any_size, between, uniform


@inlined
def try_shift(state: State, source: int, threshold: float) -> None:
    tally, option = state.tally[0], state.options[source]
    tally.work += 20
    if option.lots == 0:
        return
    target = pick_alternative(state, source)
    lots = (
        any_size(tally, option.lots) if uniform(tally) < state.settings[0].many_lots_share else 1.0
    )
    at_prices = lots * (_priced(state, option) - _priced(state, state.options[target]))
    if max(_shift_gain(state, source, target, lots), at_prices + tally.tolerance) >= threshold:
        _shift_chain(state, source, target, lots, threshold)


@kernel
def _shift_chain(state: State, source: int, target: int, lots: float, threshold: float) -> None:
    gain = shift_lots(state, source, target, lots)
    for _ in range(int(state.settings[0].shift_chain_length)):
        if gain >= threshold:
            break
        gain += follow_with_shift(state)
    if gain >= threshold:
        state.steps[state.options[source].step].changed_in = state.tally[0].stamp
        commit(state)
    else:
        undo(state, 0)


@inlined
def follow_with_shift(state: State) -> float:
    """Relieve a machine that this move loaded, or use one that it freed, if that gains."""
    tally = state.tally[0]
    tally.work += 8
    change = state.journal[between(tally, 0, tally.journal_length)]
    if change.is_item:
        return 0.0
    changed = state.options[change.index]
    source = pick_option_on(state, state.resources[changed.resource])
    if not has_alternative(state, source) or state.options[source].step == changed.step:
        return 0.0
    target = pick_alternative(state, source)
    if change.amount < 0:
        source, target = target, source
    if state.options[source].lots == 0:
        return 0.0
    tally.work += 10
    matching = abs(change.amount) * changed.usage / max(1.0, state.options[source].usage)
    lots = any_size(tally, min(state.options[source].lots, 1.5 * matching + 0.5) // 1)
    if _shift_gain(state, source, target, lots) <= 0:
        return 0.0
    return shift_lots(state, source, target, lots)


@inlined
def _shift_gain(state: State, source: int, target: int, lots: float) -> float:
    freed = cost_of_lots(state, state.options[source], -lots)
    return -freed - cost_of_lots(state, state.options[target], lots)


@inlined
def _priced(state: State, option: Record) -> float:
    return float(option.usage * state.resources[option.resource].price)
