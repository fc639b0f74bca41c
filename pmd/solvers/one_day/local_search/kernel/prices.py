"""What the resources charge for their use, as a run goes on."""

import numpy as np

from pmd.solvers.one_day.local_search.kernel.gains import charge_at
from pmd.solvers.one_day.local_search.kernel.records import Record, State
from pmd.solvers.runtime.jit import inlined, kernel

LARGEST_PENALTY = 1e6  # in lots' values; any larger and the gain of a move drowns in rounding


@inlined
def _stiffen(state: State, resource: Record, stiffness: float) -> None:
    resource.stiffness = stiffness * state.tally[0].step_value / resource.lot**2
    resource.softness = 0.5 / resource.stiffness


@kernel
def adjust_prices(state: State, stiffness: float, rate: float) -> None:
    """The method of multipliers: a price follows its resource's excess."""
    for resource in state.resources:
        _stiffen(state, resource, stiffness)
        resource.penalty = 0.0
        resource.price = max(0.0, resource.price + rate * resource.stiffness * resource.excess)
        resource.charge = charge_at(resource, resource.excess)


@kernel
def adjust_penalties(state: State, stiffness: float, growth: float, decay: float) -> None:
    """A penalty grows while its resource is overloaded, and shrinks while it is not."""
    for resource in state.resources:
        _stiffen(state, resource, stiffness)
        typical = state.tally[0].step_value / resource.lot
        if resource.excess > 0:
            resource.penalty += growth * (resource.penalty + 0.05 * typical)
            resource.penalty = min(resource.penalty, LARGEST_PENALTY * typical)
        else:
            resource.penalty *= 1 - decay
        resource.charge = charge_at(resource, resource.excess)


@kernel
def forbid_overloads(state: State, stiffness: float) -> None:
    """No overload pays, so gains are the true ones but for a slight taste for spare capacity."""
    for resource in state.resources:
        _stiffen(state, resource, stiffness)
        resource.penalty = LARGEST_PENALTY * state.tally[0].step_value / resource.lot
        resource.charge = charge_at(resource, resource.excess)


@kernel
def cost_parts(state: State) -> None:
    for part in state.parts:
        part.cost = 0.0
        for step in range(part.first_step, part.end_step):
            least = np.inf
            for index in range(state.steps[step].first_option, state.steps[step].end_option):
                option = state.options[index]
                least = min(least, option.usage * state.resources[option.resource].price)
            part.cost += least
