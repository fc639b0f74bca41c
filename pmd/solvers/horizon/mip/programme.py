"""The exact integer programme of one tier, and the way between its columns and schedules."""

import numpy as np

from pmd.model.arrays import Floats
from pmd.model.horizon.netting import without_spare_lots
from pmd.model.horizon.problem import HorizonProblem
from pmd.model.horizon.schedule import Schedule
from pmd.solvers.horizon.mip.goal import Goal
from pmd.solvers.horizon.mip.grids import GridBuilder, read_whole
from pmd.solvers.horizon.mip.production import Production
from pmd.solvers.horizon.mip.shipping import Shipping
from pmd.solvers.horizon.mip.spare_lots import forbid_spare_lots
from pmd.solvers.mip.matrix import Matrix


class Programme:
    """Its objective is the goal's score. More can be added through `builder`."""

    def __init__(self, problem: HorizonProblem, goal: Goal, *, may_overload: bool = False) -> None:
        self.problem, self.goal = problem, goal
        self.builder = GridBuilder()
        self.production = Production(self.builder, problem, goal, may_overload=may_overload)
        self.shipping = Shipping(self.builder, problem, goal)
        self.builder.add(self.production.balance[self.shipping.family_item], self.shipping.ship, 1)
        if goal.counts_costs(problem):
            forbid_spare_lots(self.builder, problem, self.production)

    def schedule_of(self, values: Floats) -> Schedule:
        builds, lots = (read_whole(values, c) for c in (self.production.build, self.production.run))
        return without_spare_lots(self.problem, Schedule(builds, lots, self.shipping.read(values)))

    def values_of(self, schedule: Schedule, matrix: Matrix) -> Floats:
        """Columns that only serve other rows are left for HiGHS to complete."""
        shipments = schedule.shipments * self.goal.lines(self.problem)[:, None]
        schedule = without_spare_lots(
            self.problem, Schedule(schedule.builds, schedule.lots, shipments)
        )
        values = matrix.lower.copy()
        self.production.write(values, schedule)
        self.shipping.write(values, shipments)
        return values


def programme_size(problem: HorizonProblem) -> int:
    """Roughly its matrix's entries, without building it."""
    by_day = 3 * problem.item_count + len(problem.bom_component) + 5 * len(problem.option_machine)
    families = len(np.unique(problem.line_item)) + np.count_nonzero(problem.line_minimum > 1)
    return int(problem.days * (by_day + 4 * families) + len(problem.line_item))
