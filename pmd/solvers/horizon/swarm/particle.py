"""One particle: a plan's lots, which the inner search takes to a feasible plan."""

from dataclasses import dataclass

import numpy as np

from pmd.model import Plan
from pmd.model.arrays import Floats
from pmd.solvers.horizon.local_search.entry import Run
from pmd.solvers.horizon.presolve.plant_arrays import PlantArrays
from pmd.solvers.horizon.swarm.cooling import Cooling, Effort
from pmd.solvers.horizon.swarm.local_search import WORK_PER_SECOND, LocalSearch
from pmd.solvers.horizon.swarm.objective import Objective
from pmd.solvers.horizon.swarm.penalties import PenaltyManager
from pmd.solvers.horizon.tuning import Tuning

REPAIR_RESERVE = 600  # work, for each choice that a plan has


@dataclass(frozen=True, eq=False)
class Position:
    """The schedule need not be feasible."""

    schedule: Plan
    prices: Floats | None = None
    """By resource."""
    is_packed: bool = False
    """So tightly that it might never fit again: the walls are high from the start."""


@dataclass(frozen=True, eq=False)
class InnerSearch:
    plant: PlantArrays
    objective: Objective
    tuning: Tuning
    run: Run | None = None
    """Runs the kernels in place of the compiled search, if given."""

    def start(self, position: Position, seed: int, progress: float = 0.0) -> Cooling:
        search = LocalSearch(self.plant, self.objective, self.tuning, seed, self.run)
        cooling = Cooling(search, PenaltyManager(search, position.prices))
        if position.is_packed:
            cooling.penalties.start_with_walls()
        cooling.penalties.set_stiffness(cooling.stiffness(progress))
        search.take_in(position.schedule)
        return cooling

    def anneal(
        self, position: Position, effort: Effort, seed: int, first: float, *, is_hard: bool = False
    ) -> Position | None:
        """The rest of a run from `first` on. None if that ends with no feasible plan.

        `is_hard`: a feasible position stays feasible all the way.
        """
        cooling = self.start(position, seed, first)
        if is_hard and cooling.search.is_feasible:
            cooling.penalties.forbid_overload()
        middle = max(first, self.tuning.hard_from)
        # A run that the deadline cuts off before its repair is lost, so a short one repairs early.
        repairing = REPAIR_RESERVE * self.plant.size / WORK_PER_SECOND / max(effort.seconds, 1e-9)
        share = min((middle - first) / (1 - first), max(0.5, 1 - repairing))
        cooling.run(effort.share(share), first, middle)
        prices = cooling.penalties.prices.copy()
        cooling.run(effort.share(1), middle)
        if not cooling.search.is_feasible:
            return None
        return Position(cooling.search.schedule(), prices, position.is_packed)


def rounded(plant: PlantArrays, shipments: Floats) -> Plan:
    """The relaxation's shipments in whole units, with no lots yet."""
    problem = plant.problem
    so_far = np.minimum(np.round(shipments.cumsum(axis=1)), problem.line_quantity[:, None])
    so_far[so_far < problem.line_minimum[:, None]] = 0
    schedule = Plan.empty(problem)
    schedule.shipments[:] = np.diff(so_far, axis=1, prepend=0)
    return schedule
