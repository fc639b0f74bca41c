"""From any position to a consistent plan, and from an overloaded plan to a feasible one."""

import numpy as np

from pmd.solvers.one_day.local_search.kernel.changes import (
    apply_lots,
    reset_units,
    route,
    shift_lots,
)
from pmd.solvers.one_day.local_search.kernel.journal import commit
from pmd.solvers.one_day.local_search.kernel.moves.save_lot import cut_users
from pmd.solvers.one_day.local_search.kernel.records import Record, State
from pmd.solvers.runtime.jit import kernel


@kernel
def take_position(state: State) -> None:
    """Rebuild every total from the items' units and the options' lots, and make them agree."""
    tally = state.tally[0]
    tally.score, tally.kept_score, tally.overloaded = 0.0, np.inf, 0
    for product in state.products:
        product.unstocked = -product.stock
    for part in state.parts:
        part.short, part.made = -part.stock, 0.0
    for resource in state.resources:
        resource.excess = -resource.capacity
    for index, item in enumerate(state.items):
        units, item.units, item.value, item.is_unsaved = item.units, 0.0, 0.0, True
        reset_units(state, index, units)
        state.unsaved[index].is_item, state.unsaved[index].index = True, index
    for index, option in enumerate(state.options):
        lots, option.lots, option.is_unsaved = option.lots, 0.0, True
        tally.score -= option.drop_cost * option.anchor
        apply_lots(state, index, lots)
        noted = state.unsaved[len(state.items) + index]
        noted.is_item, noted.index = False, index
    tally.unsaved_length = len(state.items) + len(state.options)

    for step in state.steps:
        missing = state.parts[step.part].made + step.owed
        for index in range(step.first_option, step.end_option):
            missing -= state.options[index].lots
        route(state, step, missing)
        tally.journal_length = 0
    for part in state.parts:
        _cut_to(state, part, part.allowed)
    tally.kept_score = -np.inf
    commit(state)


@kernel
def retreat(state: State) -> None:
    """Clear every overload by moving back towards the kept lots, which are known to fit."""
    tally = state.tally[0]
    for _ in range(100):
        work_before = tally.work
        for resource in state.resources:
            for position in range(resource.first_option, resource.end_option):
                if resource.excess <= 0:
                    break
                _unload(state, state.resource_options[position])
        if tally.overloaded == 0 or tally.work == work_before:
            return


@kernel
def _unload(state: State, index: int) -> None:
    option = state.options[index]
    resource, step = state.resources[option.resource], state.steps[option.step]
    if option.usage == 0:
        return
    for other in range(step.first_option, step.end_option + 1):
        lots = min(option.lots - option.kept_lots, np.ceil(resource.excess / option.usage))
        if lots <= 0:
            return
        if other == step.end_option:
            part = state.parts[step.part]
            _cut_to(state, part, max(0.0, part.made - lots))
        elif state.options[other].kept_lots > state.options[other].lots:
            lots = min(lots, state.options[other].kept_lots - state.options[other].lots)
            shift_lots(state, index, other, lots)
            state.tally[0].work += 20
            commit(state)


@kernel
def _cut_to(state: State, part: Record, lots: float) -> None:
    while part.made > lots:
        cut_users(state, part, lots, 1)
        if state.tally[0].journal_length == 0:
            return
        commit(state)
