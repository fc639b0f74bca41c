"""The exact integer programme of one tier, and the way between its columns and schedules."""

import numpy as np
from numpy.typing import NDArray

from pmd.model import Plan, Problem
from pmd.model.arrays import Counts, Floats
from pmd.model.netting import without_spare_lots
from pmd.solvers.horizon.mip.goal import Goal, last_day_on_time
from pmd.solvers.horizon.mip.grids import ABSENT, GridBuilder, read_whole, write
from pmd.solvers.horizon.mip.production import Production
from pmd.solvers.horizon.mip.shipping import Shipping
from pmd.solvers.horizon.mip.spare_lots import NoSpareLots
from pmd.solvers.mip.matrix import Matrix

MANY_LOTS_A_DAY = 25  # Rounding so many loses next to nothing.


class Programme:
    """Its objective is the goal's score. More can be added through `builder`."""

    def __init__(self, problem: Problem, goal: Goal, *, may_overload: bool = False) -> None:
        self.problem, self.goal = problem, goal
        self.builder = GridBuilder()
        self.production = Production(self.builder, problem, goal, may_overload=may_overload)
        self.shipping = Shipping(self.builder, problem, goal)
        self.builder.add(self.production.balance[self.shipping.family_item], self.shipping.ship, 1)
        self._no_spare = NoSpareLots(self.builder, problem, goal, self.production)

    def item_and_day(self, count: int) -> tuple[Counts, Counts]:
        """The item and day of each whole-number column, among `count` columns."""
        problem, made, shipping = self.problem, self.production, self.shipping
        item, day = np.full(count, ABSENT), np.full(count, ABSENT)
        every_day, lines = np.arange(problem.days), shipping.lines
        for columns, items, days in (
            (made.build, np.arange(problem.item_count)[:, None], every_day),
            (made.run, problem.option_item[:, None], every_day),
            (made.setup, problem.option_item[:, None], every_day),
            (shipping.ship, shipping.family_item[:, None], every_day),
            (shipping.has_begun, shipping.family_item[:, None], every_day),
            (shipping.unshipped, problem.line_item[lines], problem.line_first_day[lines]),
            (shipping.is_on_time, problem.line_item[lines], last_day_on_time(problem)[lines]),
            (self._no_spare.columns, self._no_spare.column_item, problem.days - 1),
        ):
            write(item, columns, items)
            write(day, columns, days)
        return item, day

    def is_large(self, count: int) -> NDArray[np.bool_]:
        """Marks, among `count` columns, those that a search may round only at its end."""
        is_large, made = np.zeros(count, np.bool_), self.production
        has_many = made.needs.lots > MANY_LOTS_A_DAY * self.problem.days
        write(is_large, made.build, has_many[:, None])
        write(is_large, made.run, has_many[self.problem.option_item, None])
        write(is_large, self.shipping.ship, True)
        write(is_large, self.shipping.unshipped, True)
        return is_large

    def schedule_of(self, values: Floats) -> Plan:
        builds, lots = (read_whole(values, c) for c in (self.production.build, self.production.run))
        return without_spare_lots(self.problem, Plan(builds, lots, self.shipping.read(values)))

    def values_of(self, schedule: Plan, matrix: Matrix) -> Floats:
        """Columns that were added through `builder` are left for HiGHS to complete."""
        shipments = schedule.shipments * self.goal.lines(self.problem)[:, None]
        schedule = without_spare_lots(self.problem, Plan(schedule.builds, schedule.lots, shipments))
        values = matrix.lower.copy()
        self.production.write(values, schedule)
        self.shipping.write(values, shipments)
        self._no_spare.write(values)
        return values


def programme_size(problem: Problem, goal: Goal | None = None) -> int:
    """Roughly its matrix's entries, without building it."""
    by_day = 3 * problem.item_count + len(problem.bom_component) + 5 * len(problem.option_machine)
    is_alone = (goal or Goal()).has_own_terms(problem)
    traits = problem.line_item, problem.line_tier, problem.line_late_cost
    families = len(set(zip(*(trait[~is_alone].tolist() for trait in traits), strict=True)))
    family_days = problem.days * families + (problem.days - problem.line_first_day[is_alone]).sum()
    return int(problem.days * by_day + 4 * family_days + len(problem.line_item))
