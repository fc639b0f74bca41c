"""Moves that give lots to another machine."""

from pmd.solvers.one_day.swarm.kernel.chance import any_size, between, uniform
from pmd.solvers.one_day.swarm.kernel.gains import cost_of_lots
from pmd.solvers.one_day.swarm.kernel.journal import commit, undo
from pmd.solvers.one_day.swarm.kernel.ledger import shift_lots
from pmd.solvers.one_day.swarm.kernel.picks import has_alternative, pick_alternative, pick_option_on
from pmd.solvers.one_day.swarm.kernel.records import Record, Shop
from pmd.solvers.runtime.jit import inlined, kernel


@inlined
def try_shift(shop: Shop, source: int, threshold: float) -> None:
    tally, option = shop.tally[0], shop.options[source]
    tally.work += 20
    if option.lots == 0:
        return
    target = pick_alternative(shop, source)
    lots = any_size(tally, option.lots) if uniform(tally) < 0.2 else 1.0
    at_prices = lots * (_priced(shop, option) - _priced(shop, shop.options[target]))
    if max(_shift_gain(shop, source, target, lots), at_prices + tally.tolerance) >= threshold:
        _shift_chain(shop, source, target, lots, threshold)


@kernel
def _shift_chain(shop: Shop, source: int, target: int, lots: float, threshold: float) -> None:
    gain = shift_lots(shop, source, target, lots)
    for _ in range(int(shop.style[0].shift_chain_length)):
        if gain >= threshold:
            break
        gain += follow_with_shift(shop)
    if gain >= threshold:
        shop.steps[shop.options[source].step].changed_in = shop.tally[0].stamp
        commit(shop)
    else:
        undo(shop, 0)


@inlined
def follow_with_shift(shop: Shop) -> float:
    """Relieve a machine that this move loaded, or use one that it freed, if that gains."""
    tally = shop.tally[0]
    tally.work += 8
    change = shop.journal[between(tally, 0, tally.journal_length)]
    if change.is_item:
        return 0.0
    changed = shop.options[change.index]
    source = pick_option_on(shop, shop.resources[changed.resource])
    if not has_alternative(shop, source) or shop.options[source].step == changed.step:
        return 0.0
    target = pick_alternative(shop, source)
    if change.amount < 0:
        source, target = target, source
    if shop.options[source].lots == 0:
        return 0.0
    tally.work += 10
    matching = abs(change.amount) * changed.usage / max(1.0, shop.options[source].usage)
    lots = any_size(tally, min(shop.options[source].lots, 1.5 * matching + 0.5) // 1)
    if _shift_gain(shop, source, target, lots) <= 0:
        return 0.0
    return shift_lots(shop, source, target, lots)


@inlined
def _shift_gain(shop: Shop, source: int, target: int, lots: float) -> float:
    freed = cost_of_lots(shop, shop.options[source], -lots)
    return -freed - cost_of_lots(shop, shop.options[target], lots)


@inlined
def _priced(shop: Shop, option: Record) -> float:
    return float(option.usage * shop.resources[option.resource].price)
