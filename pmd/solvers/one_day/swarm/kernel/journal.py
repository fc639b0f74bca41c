"""Undoing a move or accepting it, and keeping the best feasible plan."""

from pmd.solvers.one_day.swarm.kernel.ledger import apply_lots, reset_units
from pmd.solvers.one_day.swarm.kernel.records import Shop
from pmd.solvers.runtime.jit import inlined, kernel


@inlined
def conclude(shop: Shop, is_accepted: bool) -> None:
    if is_accepted:
        commit(shop)
    else:
        undo(shop, 0)


@kernel
def undo(shop: Shop, length: int) -> None:
    """Take back the journal's changes beyond this length."""
    tally = shop.tally[0]
    while tally.journal_length > length:
        tally.journal_length -= 1
        change = shop.journal[tally.journal_length]
        if change.is_item:
            reset_units(shop, change.index, -change.amount)
        else:
            apply_lots(shop, change.index, -change.amount)


@kernel
def commit(shop: Shop) -> None:
    """Accept the journal's changes, and keep the plan if it is the best feasible one so far."""
    tally = shop.tally[0]
    for position in range(tally.journal_length):
        change = shop.journal[position]
        if change.is_item:
            shop.items[change.index].changed_in = tally.stamp
        mark_unsaved(shop, change.is_item, change.index)
    tally.journal_length = 0
    if tally.overloaded == 0 and tally.score > tally.kept_score:
        keep(shop)


@inlined
def mark_unsaved(shop: Shop, is_item: int, index: int) -> None:
    if is_item:
        was_unsaved, shop.items[index].is_unsaved = shop.items[index].is_unsaved, True
    else:
        was_unsaved, shop.options[index].is_unsaved = shop.options[index].is_unsaved, True
    if not was_unsaved:
        noted = shop.unsaved[shop.tally[0].unsaved_length]
        noted.is_item, noted.index = is_item, index
        shop.tally[0].unsaved_length += 1


@kernel
def keep(shop: Shop) -> None:
    tally = shop.tally[0]
    for position in range(tally.unsaved_length):
        noted = shop.unsaved[position]
        if noted.is_item:
            item = shop.items[noted.index]
            item.kept_units, item.is_unsaved = item.units, False
        else:
            option = shop.options[noted.index]
            option.kept_lots, option.is_unsaved = option.lots, False
    tally.unsaved_length = 0
    tally.kept_score = tally.score


@kernel
def return_to_kept(shop: Shop) -> None:
    tally = shop.tally[0]
    for position in range(tally.unsaved_length):
        noted = shop.unsaved[position]
        if noted.is_item:
            item = shop.items[noted.index]
            reset_units(shop, noted.index, item.kept_units - item.units)
        else:
            option = shop.options[noted.index]
            apply_lots(shop, noted.index, option.kept_lots - option.lots)
    keep(shop)
