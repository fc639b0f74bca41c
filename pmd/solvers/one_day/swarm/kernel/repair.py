"""From any position to a consistent plan, and from an overloaded plan to a feasible one."""

import numpy as np

from pmd.solvers.one_day.swarm.kernel.journal import commit
from pmd.solvers.one_day.swarm.kernel.ledger import apply_lots, reset_units, route, shift_lots
from pmd.solvers.one_day.swarm.kernel.mix import cut_users
from pmd.solvers.one_day.swarm.kernel.records import Record, Shop
from pmd.solvers.runtime.jit import kernel


@kernel
def take_position(shop: Shop) -> None:
    """Rebuild every total from the items' units and the options' lots, and make them agree."""
    tally = shop.tally[0]
    tally.score, tally.kept_score, tally.overloaded = 0.0, np.inf, 0
    for product in shop.products:
        product.unstocked = -product.stock
    for part in shop.parts:
        part.short, part.made = -part.stock, 0.0
    for resource in shop.resources:
        resource.excess = -resource.capacity
    for index, item in enumerate(shop.items):
        units, item.units, item.value, item.is_unsaved = item.units, 0.0, 0.0, True
        reset_units(shop, index, units)
        shop.unsaved[index].is_item, shop.unsaved[index].index = True, index
    for index, option in enumerate(shop.options):
        lots, option.lots, option.is_unsaved = option.lots, 0.0, True
        tally.score -= option.drop_cost * option.anchor
        apply_lots(shop, index, lots)
        noted = shop.unsaved[len(shop.items) + index]
        noted.is_item, noted.index = False, index
    tally.unsaved_length = len(shop.items) + len(shop.options)

    for step in shop.steps:
        missing = shop.parts[step.part].made + step.owed
        for index in range(step.first_option, step.end_option):
            missing -= shop.options[index].lots
        route(shop, step, missing)
        tally.journal_length = 0
    for part in shop.parts:
        _cut_to(shop, part, part.allowed)
    tally.kept_score = -np.inf
    commit(shop)


@kernel
def retreat(shop: Shop) -> None:
    """Clear every overload by moving back towards the kept lots, which are known to fit."""
    tally = shop.tally[0]
    for _ in range(100):
        work_before = tally.work
        for resource in shop.resources:
            for position in range(resource.first_option, resource.end_option):
                if resource.excess <= 0:
                    break
                _unload(shop, shop.resource_options[position])
        if tally.overloaded == 0 or tally.work == work_before:
            return


@kernel
def _unload(shop: Shop, index: int) -> None:
    option = shop.options[index]
    resource, step = shop.resources[option.resource], shop.steps[option.step]
    if option.usage == 0:
        return
    for other in range(step.first_option, step.end_option + 1):
        lots = min(option.lots - option.kept_lots, np.ceil(resource.excess / option.usage))
        if lots <= 0:
            return
        if other == step.end_option:
            part = shop.parts[step.part]
            _cut_to(shop, part, max(0.0, part.made - lots))
        elif shop.options[other].kept_lots > shop.options[other].lots:
            lots = min(lots, shop.options[other].kept_lots - shop.options[other].lots)
            shift_lots(shop, index, other, lots)
            shop.tally[0].work += 20
            commit(shop)


@kernel
def _cut_to(shop: Shop, part: Record, lots: float) -> None:
    while part.made > lots:
        cut_users(shop, part, lots, 1)
        if shop.tally[0].journal_length == 0:
            return
        commit(shop)
