"""The strong programme on HiGHS, with most of its decisions fixed."""

from dataclasses import replace
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from pmd.model.arrays import Floats
from pmd.solvers.horizon.mip.effort import Effort
from pmd.solvers.horizon.mip.rows import with_rows
from pmd.solvers.horizon.mip.strong import StrongProgramme
from pmd.solvers.mip.highs import load_model

# With a good start and a small tree, these take more time than they save.
_QUICK = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_detect_symmetry": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
    "mip_rel_gap": 0.0,
}
GAP = 1e-4  # of what the plan loses against the order book


class Solved(NamedTuple):
    values: Floats
    is_optimal: bool


class Subproblems:
    """A *decision* is a setup, or any other whole number that is too small to round later."""

    def __init__(self, strong: StrongProgramme) -> None:
        self._strong, problem = strong, strong.programme.problem
        item, day = strong.programme.item_and_day(len(strong.matrix.gain))
        self._cell, self._is_decision = item * problem.days + day, strong.matrix.is_whole
        self._shape = problem.item_count, problem.days
        self.is_decided = self._cells_of(self._is_decision)
        """By item and day: whether it has a decision."""

    def cells_that_differ(self, one: Floats, other: Floats) -> NDArray[np.bool_]:
        return self._cells_of(self._is_decision & (np.abs(one - other) > 0.01))

    def solve(
        self, values: Floats, is_free: NDArray[np.bool_], nodes: int, effort: Effort
    ) -> Solved:
        """Start from these values, and keep their decisions except on the free items and days."""
        strong, matrix = self._strong, self._strong.matrix
        is_fixed = self._is_decision & ~is_free.ravel()[np.where(self._is_decision, self._cell, 0)]
        lower, upper = (
            np.where(is_fixed, np.rint(values), b) for b in (matrix.lower, matrix.upper)
        )
        cuts = strong.cuts.touching(strong.echelons.arrivals_of(is_free, len(values)))
        part = with_rows(replace(matrix, lower=lower, upper=upper), cuts)
        highs = load_model(part, whole=True, time_limit=np.inf)
        loss = abs(matrix.gain[strong.programme.builder.one][0] - matrix.gain @ values)
        for name, value in {**_QUICK, "mip_max_nodes": nodes, "mip_abs_gap": GAP * loss}.items():
            highs.setOptionValue(name, value)
        highs.setSolution(len(values), np.arange(len(values), dtype=np.int32), values)
        is_optimal = effort.run(highs)
        if highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible:
            found = np.array(highs.getSolution().col_value)
            if matrix.gain @ found >= matrix.gain @ values:
                values = found
        return Solved(values, is_optimal)

    def _cells_of(self, is_marked: NDArray[np.bool_]) -> NDArray[np.bool_]:
        has_one = np.zeros(self._shape, np.bool_)
        has_one.ravel()[self._cell[is_marked]] = True
        return has_one
