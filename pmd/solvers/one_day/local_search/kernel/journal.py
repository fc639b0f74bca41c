"""Undoing a move or accepting it, and keeping the best feasible plan."""

from pmd.solvers.one_day.local_search.kernel.changes import apply_lots, reset_units
from pmd.solvers.one_day.local_search.kernel.records import State
from pmd.solvers.runtime.jit import inlined, kernel


@inlined
def conclude(state: State, is_accepted: bool) -> None:
    if is_accepted:
        commit(state)
    else:
        undo(state, 0)


@kernel
def undo(state: State, length: int) -> None:
    """Take back the journal's changes beyond this length."""
    tally = state.tally[0]
    while tally.journal_length > length:
        tally.journal_length -= 1
        change = state.journal[tally.journal_length]
        if change.is_item:
            reset_units(state, change.index, -change.amount)
        else:
            apply_lots(state, change.index, -change.amount)


@kernel
def commit(state: State) -> None:
    """Accept the journal's changes, and keep the plan if it is the best feasible one so far."""
    tally = state.tally[0]
    for position in range(tally.journal_length):
        change = state.journal[position]
        if change.is_item:
            state.items[change.index].changed_in = tally.stamp
        mark_unsaved(state, change.is_item, change.index)
    tally.journal_length = 0
    if tally.overloaded == 0 and tally.score > tally.kept_score:
        keep(state)


@inlined
def mark_unsaved(state: State, is_item: int, index: int) -> None:
    if is_item:
        was_unsaved, state.items[index].is_unsaved = state.items[index].is_unsaved, True
    else:
        was_unsaved, state.options[index].is_unsaved = state.options[index].is_unsaved, True
    if not was_unsaved:
        noted = state.unsaved[state.tally[0].unsaved_length]
        noted.is_item, noted.index = is_item, index
        state.tally[0].unsaved_length += 1


@kernel
def keep(state: State) -> None:
    tally = state.tally[0]
    for position in range(tally.unsaved_length):
        noted = state.unsaved[position]
        if noted.is_item:
            item = state.items[noted.index]
            item.kept_units, item.is_unsaved = item.units, False
        else:
            option = state.options[noted.index]
            option.kept_lots, option.is_unsaved = option.lots, False
    tally.unsaved_length = 0
    tally.kept_score = tally.score


@kernel
def return_to_kept(state: State) -> None:
    tally = state.tally[0]
    for position in range(tally.unsaved_length):
        noted = state.unsaved[position]
        if noted.is_item:
            item = state.items[noted.index]
            reset_units(state, noted.index, item.kept_units - item.units)
        else:
            option = state.options[noted.index]
            apply_lots(state, noted.index, option.kept_lots - option.lots)
    keep(state)
