"""The programme with lot-sizing cuts, and with large quantities left fractional."""

from dataclasses import replace

import highspy
import numpy as np

from pmd.model import Problem
from pmd.model.arrays import Floats
from pmd.solvers.horizon.mip.echelon import Echelons
from pmd.solvers.horizon.mip.effort import Effort
from pmd.solvers.horizon.mip.goal import Goal
from pmd.solvers.horizon.mip.programme import Programme
from pmd.solvers.horizon.mip.rows import Cut, Rows, with_rows
from pmd.solvers.mip.highs import load_model

FIRST_SPANS = 1, 2, 3, 5  # Separation from nothing takes ten times as long.
MOST_ROUNDS = 12
KEPT_SLACK = 0.3  # of an average day's demand


class StrongProgramme:
    """A relaxation of the exact programme, whose columns come first in it."""

    def __init__(self, problem: Problem, goal: Goal) -> None:
        self.programme = Programme(problem, goal)
        self.exact = self.programme.builder.build()
        self.echelons = Echelons(self.programme)
        matrix = self.programme.builder.build()
        self.matrix = replace(
            matrix, is_whole=matrix.is_whole & ~self.programme.is_large(len(matrix.gain))
        )
        self.cuts = Rows.of([])
        self.bound = np.inf
        self.relaxed: Floats | None = None
        """The solution of its linear relaxation."""
        self._pool: list[Cut] = []
        self._highs: highspy.Highs | None = None
        self._rounds = 0

    def tighten(self, effort: Effort) -> None:
        """Add cuts until none is broken. A later call goes on from there."""
        if self._highs is None:
            self._highs = load_model(self.matrix, whole=False, time_limit=np.inf)
            self._highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)  # Devex
            self._add([cut for days in FIRST_SPANS for cut in self.echelons.spanning(days)])
        while self._rounds < MOST_ROUNDS and not effort.is_over:
            is_optimal = effort.run(self._highs)
            solution, pool = self._highs.getSolution(), Rows.of(self._pool)
            duals = np.array(solution.row_dual)
            if len(duals) == len(self.matrix.limit) + len(self._pool) and np.isfinite(duals).all():
                self.bound = min(self.bound, with_rows(self.matrix, pool).bound_from(duals))
            if not is_optimal:
                return
            self.relaxed = np.array(solution.col_value)
            slack = pool.limit - np.array(solution.row_value)[len(self.matrix.limit) :]
            self.cuts = pool.only(slack <= KEPT_SLACK)
            broken = self.echelons.violated(self.relaxed)
            self._rounds = self._rounds + 1 if broken else MOST_ROUNDS
            self._add(broken)

    def _add(self, cuts: list[Cut]) -> None:
        assert self._highs is not None
        self._pool += cuts
        Rows.of(cuts).add_to(self._highs)
