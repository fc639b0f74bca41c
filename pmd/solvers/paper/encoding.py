"""What an outer position means: its lots, their overload, their pieces, and at last its plan."""

import numpy as np

from pmd.model import Amounts, Counts, Floats, Plan, Preferences, Problem
from pmd.solvers.demand import pool_lines, totals_before
from pmd.solvers.paper.inner import Products

# The search adds floats, so it lets rounding errors pass; `Encoding.plan` is exact.
_FORGIVING = 1 + 1e-12


class Encoding:
    """An outer position has one real number, X, for each machine of each step of each part.

    Materials have none: each lot that passes all its steps draws them.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.demand = pool_lines(problem, Preferences())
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
        slices = self.demand.slice_quantity
        self.products = Products(
            demand=self.demand.quantity.astype(np.float64),
            stock=problem.product_stock[self.demand.product].astype(np.float64),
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

    def plan(self, position: Floats, units: Floats) -> Plan | None:
        """These units, with only the lots that they need; None if exact arithmetic refuses them."""
        problem = self.problem
        line_units = self.demand.line_units(units.astype(np.int64))
        needed = self._lots_needed(line_units)
        if needed[np.diff(problem.step_start) == 0].any():
            return None
        wanted = needed[problem.option_part]
        offered = wanted.copy()
        offered[self.on_machine] = np.minimum(position, wanted[self.on_machine])
        lots = np.clip(wanted - totals_before(offered, problem.option_step), 0, offered)
        if (np.add.reduceat(lots, problem.option_start[:-1]) < needed[problem.step_part]).any():
            return None
        load: Amounts = np.zeros(len(self.capacity), object)
        np.add.at(load, problem.option_resource, problem.option_usage * lots)
        return None if (load > problem.resource_capacity).any() else Plan(line_units, lots)

    def _lots_needed(self, line_units: Counts) -> Counts:
        problem = self.problem
        built = -problem.product_stock
        np.add.at(built, problem.line_product, line_units)
        lacking = -problem.part_stock
        pieces = problem.bom_quantity * built.clip(0)[problem.bom_product]
        np.add.at(lacking, problem.bom_part, pieces)
        lot_size = problem.part_lot_size.astype(object) * problem.scale
        return (-(-np.maximum(lacking, 0) // lot_size)).astype(np.int64)
