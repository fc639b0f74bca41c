"""What an outer position means: its lots, their overload, their pieces, and at last its plan."""

from functools import cached_property

import numpy as np

from pmd.model import Floats
from pmd.solvers.one_day.day_problem import DayPlan, DayPreferences, DayProblem
from pmd.solvers.one_day.presolve.demand import pool_lines, totals_before
from pmd.solvers.one_day.presolve.feasibility import trimmed_if_feasible
from pmd.solvers.one_day.presolve.presolved import Candidate, Presolved
from pmd.solvers.paper.inner import Products

MOST_LOTS = 2**40  # Keeps positions finite under any settings, and sums of lots within 64 bits.
# The search adds floats, so it lets rounding errors pass; `Encoding.plan` is exact.
_FORGIVING = 1 + 1e-12


class Encoding:
    """An outer position has one real number, X, for each machine of each step of each part.

    Materials have none: each lot that passes all its steps draws them.
    """

    def __init__(self, problem: DayProblem) -> None:
        self.problem = problem
        self.demand = pool_lines(problem, DayPreferences())
        self.on_machine = problem.option_resource < problem.machine_count
        self.size = int(self.on_machine.sum())
        self.usage = problem.as_floats(problem.option_usage)
        self.capacity = problem.as_floats(problem.resource_capacity)
        self.part_stock = problem.as_floats(problem.part_stock)

        # With one tier and no minimums, each item of demand is one product.
        product_item = np.full(len(problem.product_stock), -1)
        product_item[self.demand.product] = np.arange(len(self.demand.product))
        uses = np.flatnonzero(product_item[problem.bom_product] >= 0)
        uses = uses[np.argsort(problem.bom_part[uses], kind="stable")]
        slices, ordered = self.demand.slice_quantity, self.demand.quantity
        stock = problem.product_stock[self.demand.product]
        has_bom = np.diff(problem.bom_start)[self.demand.product] > 0
        self.products = Products(
            demand=np.where(has_bom, ordered, np.minimum(ordered, stock)).astype(np.float64),
            stock=stock.astype(np.float64),
            slice_product=self.demand.slice_item,
            slice_offset=totals_before(slices, self.demand.slice_item).astype(np.float64),
            slice_quantity=slices.astype(np.float64),
            slice_margin=self.demand.slice_margin,
            use_start=np.searchsorted(problem.bom_part[uses], np.arange(len(self.part_stock) + 1)),
            use_product=product_item[problem.bom_product[uses]],
            use_quantity=problem.as_floats(problem.bom_quantity[uses]),
        )

    def supply(self, positions: Floats) -> tuple[Floats, Floats]:
        """For each row of positions: Q by part, and the load beyond capacity by resource."""
        problem, routed = self.problem, np.diff(self.problem.step_start) > 0
        lots = np.full((len(positions), len(self.usage)), np.inf)
        lots[:, self.on_machine] = np.floor(positions)
        step_lots = np.add.reduceat(lots, problem.option_start[:-1], axis=1)
        finished = np.zeros((len(positions), len(routed)))
        finished[:, routed] = np.minimum.reduceat(
            step_lots, problem.step_start[:-1][routed], axis=1
        )
        lots[:, ~self.on_machine] = finished[:, problem.option_part[~self.on_machine]]

        load = np.zeros((len(positions), len(self.capacity)))
        np.add.at(load.T, problem.option_resource, (lots * self.usage).T)
        pieces = self.part_stock + problem.part_lot_size * finished
        return pieces * _FORGIVING, np.maximum(load - self.capacity * _FORGIVING, 0)

    def plan(self, position: Floats, units: Floats) -> DayPlan | None:
        """These units, with only the lots that they need; None if exact arithmetic refuses them."""
        # A material offers whatever is asked of it; the test of its capacity follows the trim.
        lots = np.full(len(self.usage), MOST_LOTS, np.int64)
        lots[self.on_machine] = np.floor(position)
        candidate = trimmed_if_feasible(self._presolved, Candidate(units.astype(np.int64), lots))
        return self._presolved.plan_of(candidate) if candidate else None

    @cached_property
    def _presolved(self) -> Presolved:
        return Presolved(self.problem, DayPreferences())
