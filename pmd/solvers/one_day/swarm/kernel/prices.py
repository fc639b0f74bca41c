"""What the resources charge for their use, as a flight goes on."""

import numpy as np

from pmd.solvers.one_day.swarm.kernel.gains import charge_at
from pmd.solvers.one_day.swarm.kernel.records import Record, Shop
from pmd.solvers.runtime.jit import inlined, kernel

TALLEST_WALL = 1e6  # in lots' values; any taller and the gain of a move drowns in rounding


@inlined
def _stiffen(shop: Shop, resource: Record, stiffness: float) -> None:
    resource.stiffness = stiffness * shop.tally[0].step_value / resource.lot**2
    resource.softness = 0.5 / resource.stiffness


@kernel
def adjust_prices(shop: Shop, stiffness: float, rate: float) -> None:
    """The method of multipliers: a price follows its resource's excess."""
    for resource in shop.resources:
        _stiffen(shop, resource, stiffness)
        resource.wall = 0.0
        resource.price = max(0.0, resource.price + rate * resource.stiffness * resource.excess)
        resource.charge = charge_at(resource, resource.excess)


@kernel
def adjust_walls(shop: Shop, stiffness: float, growth: float, decay: float) -> None:
    """A wall grows while its resource is overloaded, and sinks while it is not."""
    for resource in shop.resources:
        _stiffen(shop, resource, stiffness)
        typical = shop.tally[0].step_value / resource.lot
        if resource.excess > 0:
            resource.wall += growth * (resource.wall + 0.05 * typical)
            resource.wall = min(resource.wall, TALLEST_WALL * typical)
        else:
            resource.wall *= 1 - decay
        resource.charge = charge_at(resource, resource.excess)


@kernel
def close_walls(shop: Shop, stiffness: float) -> None:
    """No overload pays, so gains are the true ones but for a slight taste for spare capacity."""
    for resource in shop.resources:
        _stiffen(shop, resource, stiffness)
        resource.wall = TALLEST_WALL * shop.tally[0].step_value / resource.lot
        resource.charge = charge_at(resource, resource.excess)


@kernel
def cost_parts(shop: Shop) -> None:
    for part in shop.parts:
        part.cost = 0.0
        for step in range(part.first_step, part.end_step):
            least = np.inf
            for index in range(shop.steps[step].first_option, shop.steps[step].end_option):
                option = shop.options[index]
                least = min(least, option.usage * shop.resources[option.resource].price)
            part.cost += least
