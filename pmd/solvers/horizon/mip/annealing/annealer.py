"""One cooling of the setups, from a start to a schedule."""

import math
from collections.abc import Callable

import numpy as np

from pmd.model import Plan
from pmd.model.arrays import Counts, Floats
from pmd.solvers.horizon.mip.annealing.kernels.choices import CHOICES
from pmd.solvers.horizon.mip.annealing.kernels.search import anneal, optimise
from pmd.solvers.horizon.mip.annealing.kernels.tableau import TABLEAU
from pmd.solvers.horizon.mip.annealing.layout import Layout, State
from pmd.solvers.horizon.mip.effort import Effort

WORK_PER_SECOND = 1.3e8
STRIDE = 2_000_000  # work between looks at the clock
MOVE_WORK = 100_000  # A move that takes more is given up; four times that where it rounds lots.
REFILL_WORK = 300_000_000  # Rounding errors grow with each pivot.
SOLVE_WORK = 200_000_000
# Temperatures, in what the plan loses for each of its setups.
HOTTEST, COLDEST = 0.5, 0.015
HOTTEST_WHOLE = 0.12
FRACTIONAL_SHARE = 0.55  # of the time, before lots must be whole
NO_COLUMNS = np.zeros(0, np.int64)
COMPILING = "Compiling the search for setups. This happens once."


def warm_up(notify: Callable[[str], None] | None = None) -> None:
    """Load the kernels, or compile them, before the clock starts."""
    words = NO_COLUMNS
    anneal.load((words, words, 0.0, False, 0, 0, np.zeros(0), words, 0.0), COMPILING, notify)
    optimise.load((words, words, words, 0))


class Annealer:
    def __init__(self, layout: Layout, seed: int) -> None:
        self._layout, self._choices = layout, layout.choices_with_room()
        self._tableau = layout.empty_tableau(seed)
        self._tables = TABLEAU.table_of(self._tableau), CHOICES.table_of(self._choices)

    def cool(
        self, starts: list[Floats], effort: Effort, offer: Callable[[Plan], None]
    ) -> Floats | None:
        """Anneal the first start whose setups fit. Starts and result are values by column."""
        layout, whole = self._layout, self._choices.whole_column
        states = map(layout.state_of, starts)
        fitting = (s for s in states if self._solve(s, NO_COLUMNS, NO_COLUMNS, effort) > -math.inf)
        if not len(self._choices.items) or (state := next(fitting, None)) is None:
            return None
        share, coldest = (FRACTIONAL_SHARE, 2 * COLDEST) if len(whole) else (1.0, COLDEST)
        state = self._cool(state, NO_COLUMNS, HOTTEST, coldest, effort.share(share))
        if len(whole):
            if self._solve(state, NO_COLUMNS, layout.small_whole_columns, effort) == -math.inf:
                return None
            state = layout.read(self._tableau)
            self.offer_rounded(layout.values_of(state), effort, offer)
            state = self._cool(state, whole, HOTTEST_WHOLE, COLDEST, effort)
        return layout.values_of(state)

    def offer_rounded(self, values: Floats, effort: Effort, offer: Callable[[Plan], None]) -> bool:
        """Offer a plan with these setups and small lots, and every quantity whole, if it can."""
        layout = self._layout
        fixed, rounded = self._choices.whole_column, layout.every_whole_column
        if self._solve(layout.state_of(values), fixed, rounded, effort) == -math.inf:
            return False
        offer(layout.programme.schedule_of(layout.values_of(layout.read(self._tableau))))
        return True

    def _cool(
        self, state: State, fixed: Counts, hottest: float, coldest: float, effort: Effort
    ) -> State:
        t, seconds = self._tableau, effort.seconds_left
        objective = self._solve(state, fixed, NO_COLUMNS, effort)
        if objective == -math.inf:
            return state
        best, since_refill = self._layout.read(t), 0
        while not effort.is_over:
            left = effort.seconds_left / seconds
            temperature = (
                coldest * (hottest / coldest) ** left * self._layout.loss_per_setup(best, objective)
            )
            objective = anneal(
                *self._tables,
                temperature,
                len(fixed) > 0,
                STRIDE,
                MOVE_WORK * (4 if len(fixed) else 1),
                best.values,
                best.setups.ravel(),
                objective,
            )
            effort.spend(STRIDE / WORK_PER_SECOND)
            if (since_refill := since_refill + STRIDE) >= REFILL_WORK:
                since_refill = 0
                if self._solve(self._layout.read(t), fixed, NO_COLUMNS, effort) == -math.inf:
                    break
        return best

    def _solve(self, state: State, fixed: Counts, rounded: Counts, effort: Effort) -> float:
        """Solve from scratch. Returns the objective, or minus infinity if nothing fits."""
        if effort.is_stopping:
            return -math.inf
        t = self._tableau
        self._layout.fill(t, state, fixed)
        before = int(t.counters["work"][0])
        is_solved = optimise(*self._tables, rounded, SOLVE_WORK)
        effort.spend((int(t.counters["work"][0]) - before) / WORK_PER_SECOND)
        return float(t.reals[t.objective]) if is_solved else -math.inf
