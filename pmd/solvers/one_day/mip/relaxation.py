"""The linear relaxation: a bound, a starting point for the swarm, and prices."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pmd.model import Floats
from pmd.solvers.mip import highs
from pmd.solvers.one_day.day_problem import DayPreferences, DayProblem
from pmd.solvers.one_day.mip.bands import Banded, margin_bands
from pmd.solvers.one_day.mip.programme import Programme
from pmd.solvers.one_day.presolve.presolved import Presolved, Stage
from pmd.solvers.one_day.usage import free_capacity
from pmd.solvers.runtime.budget import Budget

EFFORT = 0.15  # of the budget, for each relaxation


@dataclass(frozen=True, eq=False)
class Relaxation:
    bound: float
    values: Floats  # by column
    units: Floats  # by item
    lots: Floats  # by option
    resource_prices: Floats  # per grid step
    part_prices: Floats


def relax(
    presolved: Presolved,
    stage: Stage,
    budget: Budget,
    is_stopping: Callable[[], bool],
    earlier: Relaxation | None = None,
) -> Relaxation:
    """Given an `earlier` solution, add the cuts that it suggests, for a tighter bound."""
    near = earlier.values if earlier else None
    programme = Programme(presolved, stage, preferences=False, relaxed=True, near=near)
    banded = Banded(programme.matrix, margin_bands(presolved.demand))
    values, duals = highs.relax(
        banded.matrix,
        effort=EFFORT * budget.core_seconds(presolved.size),
        seconds=0.02 + 0.6 * budget.seconds_left,
        is_stopping=is_stopping,
    )
    values = banded.spread(values)
    return Relaxation(
        bound=programme.matrix.bound_from(duals),
        values=values,
        units=programme.item_units(values).clip(0, presolved.most_units),
        lots=programme.option_lots(values).clip(0),
        resource_prices=programme.resource_prices(duals),
        part_prices=programme.part_prices(duals),
    )


class Pricing(NamedTuple):
    prices: Floats  # by resource: the throughput of one more minute or unit
    bound: float


def price_plant(problem: DayProblem, budget: Budget, is_stopping: Callable[[], bool]) -> Pricing:
    """The relaxation with tiers left aside.

    Limits that the programme derives from the capacities would take their prices from them. So
    it is built for a plant without capacities, and they are then put back.
    """
    resources = len(problem.resource_capacity)
    unlimited = np.full(resources, problem.scale * 10**60, object)
    one_tier = np.zeros_like(problem.line_tier)
    presolved = Presolved(
        replace(problem, resource_capacity=unlimited, line_tier=one_tier), DayPreferences()
    )
    free = free_capacity(problem, presolved.supply.option_fixed)
    grid = presolved.supply.resource_grid
    # A little extra picks the price of more, rather than of less, where the two differ.
    presolved.supply = replace(presolved.supply, capacity=problem.as_floats(free) / grid + 1e-3)
    relaxation = relax(presolved, Stage(0, np.zeros(0)), budget, is_stopping)
    return Pricing(relaxation.resource_prices / grid, relaxation.bound)
