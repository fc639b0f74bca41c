"""Fix-and-optimise (Helber and Sahling): HiGHS on a few items and days at a time."""

import numpy as np

from pmd.model.arrays import Floats
from pmd.solvers.horizon.mip.effort import Effort
from pmd.solvers.horizon.mip.neighbourhoods import Neighbourhoods
from pmd.solvers.horizon.mip.strong import StrongProgramme
from pmd.solvers.horizon.mip.subproblems import Subproblems

FIRST_SIZE, SMALLEST_SIZE = 50, 12  # items times days
NODES = 100
STEP_SECONDS = 0.5  # A neighbourhood grows while it is solved in less.


class FixAndOptimise:
    def __init__(self, strong: StrongProgramme, subproblems: Subproblems, seed: int) -> None:
        self._subproblems = subproblems
        self._neighbourhoods = Neighbourhoods(
            strong.programme.problem, subproblems.is_decided, seed
        )
        self._sizes = np.full(len(self._neighbourhoods.kinds), float(FIRST_SIZE))
        self._steps = seed

    def step(self, values: Floats, effort: Effort) -> Floats:
        """Values that are at least as good."""
        self._steps += 1
        kind, before = self._steps % len(self._sizes), effort.spent
        is_free = self._neighbourhoods.pick(kind, self._sizes[kind])
        values, is_optimal = self._subproblems.solve(values, is_free, NODES, effort)
        size = self._sizes[kind] * (
            1.15 if is_optimal and effort.spent - before < STEP_SECONDS else 0.9
        )
        self._sizes[kind] = min(max(size, SMALLEST_SIZE), max(is_free.size, SMALLEST_SIZE))
        return values
