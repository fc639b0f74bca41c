"""What all stages of one solve share."""

from dataclasses import dataclass

from pmd.model import Problem
from pmd.settings.solver import SolverName
from pmd.solvers.horizon.bound.relaxation import Relaxation
from pmd.solvers.horizon.presolve.plant_arrays import PlantArrays
from pmd.solvers.horizon.swarm.local_search import WORK_PER_SECOND
from pmd.solvers.horizon.swarm.objective import Objective
from pmd.solvers.horizon.swarm.particle import InnerSearch
from pmd.solvers.horizon.tuning import Tuning
from pmd.solvers.runtime.budget import Budget
from pmd.solvers.runtime.threads import Threads

RELAXATION_WORK, RELAXATION_SHARE = 4000, 0.15  # the work is for each choice that a plan has


@dataclass(frozen=True, eq=False)
class Context:
    plant: PlantArrays
    solver: SolverName
    seed: int
    threads: Threads
    tuning: Tuning

    @property
    def problem(self) -> Problem:
        return self.plant.problem

    def inner(self, objective: Objective) -> InnerSearch:
        return InnerSearch(self.plant, objective, self.tuning)

    def share_for(self, work: float, budget: Budget) -> float:
        """The share of the budget that so much work for each choice takes, or more than 1."""
        seconds = work * (self.plant.size + 200) / WORK_PER_SECOND
        return seconds / max(1e-9, budget.core_seconds(self.plant.size))

    def relax(self, relaxation: Relaxation, budget: Budget) -> Relaxation:
        share = min(RELAXATION_SHARE, self.share_for(RELAXATION_WORK, budget))
        relaxation.improve(budget.share(share), self.threads.stopping.is_set)
        return relaxation
