"""Plans and a bound for a small plant where setups decide."""

from collections.abc import Callable

import numpy as np

from pmd.model import Plan, Problem
from pmd.model.arrays import Floats
from pmd.solvers.horizon.mip.annealing.annealer import Annealer
from pmd.solvers.horizon.mip.annealing.layout import Layout
from pmd.solvers.horizon.mip.effort import Effort
from pmd.solvers.horizon.mip.exact import limits_of, run_highs
from pmd.solvers.horizon.mip.fix_and_optimise import FixAndOptimise
from pmd.solvers.horizon.mip.goal import Goal, tolerance
from pmd.solvers.horizon.mip.programme import programme_size
from pmd.solvers.horizon.mip.rows import with_rows
from pmd.solvers.horizon.mip.strong import StrongProgramme
from pmd.solvers.horizon.mip.subproblems import Subproblems
from pmd.solvers.mip.highs import Report
from pmd.solvers.runtime.budget import Budget

ENTRIES_PER_SECOND = 1500  # On a larger programme there is no time to cool.
MOST_ENTRIES = 25_000  # The tableau takes memory by the square.
ROUND_ENTRIES_PER_SECOND, SHORTEST_ROUND = 500, 0.2
ANNEALING_SHARE = 0.6
LEAST_SETUP = 0.17  # A larger fraction in the relaxation starts as a setup.
CROSSING_NODES = 300


def lot_sizing_pays(problem: Problem, seconds: float, goal: Goal | None = None) -> bool:
    """Whether it has setups, and is small enough for so many seconds of one core."""
    has_setups = problem.option_setup_cost.any() or problem.option_setup_minutes.any()
    most = min(ENTRIES_PER_SECOND * seconds, MOST_ENTRIES)
    return bool(has_setups) and not problem.validity and programme_size(problem, goal) <= most


class LotSizing:
    """Call `tighten` first. The other methods may then run in several threads at once.

    They offer only schedules that meet the goal, and that beat the best.
    """

    def __init__(self, problem: Problem, goal: Goal) -> None:
        self._problem, self._goal = problem, goal
        self._strong = StrongProgramme(problem, goal)
        self._programme, self._matrix = self._strong.programme, self._strong.matrix
        self._layout = Layout(self._programme, self._strong.exact)
        self._subproblems = Subproblems(self._strong)

    @property
    def bound(self) -> float:
        """The most that any plan scores for the goal."""
        return self._strong.bound

    def tighten(self, budget: Budget, is_stopping: Callable[[], bool] = lambda: False) -> None:
        """Solve the relaxation with cuts, which takes seconds at most."""
        self._strong.tighten(Effort(self._problem, budget, is_stopping))

    def improve(
        self,
        best: Callable[[], Plan],
        offer: Callable[[Plan], None],
        budget: Budget,
        is_stopping: Callable[[], bool] = lambda: False,
        seed: int = 0,
    ) -> None:
        """In rounds: anneal the setups, cross that with the best plan, then fix and optimise."""
        effort = Effort(self._problem, budget, is_stopping).share(0.97)
        if effort.is_over or not self._subproblems.is_decided.any():
            return
        annealer, offer = Annealer(self._layout, seed), self._if_better(best, offer)
        fixing = FixAndOptimise(self._strong, self._subproblems, seed)
        round_seconds = (
            SHORTEST_ROUND + programme_size(self._problem, self._goal) / ROUND_ENTRIES_PER_SECOND
        )
        is_afresh = True
        while not effort.is_over:
            this_round = effort.share(1 / max(1, effort.seconds_left // round_seconds))
            values = self._values_of(best())
            starts = [values]
            if self._strong.relaxed is not None and is_afresh:
                # A start apart from the best plan has more to teach it.
                starts.insert(0, self._strong.relaxed * (0.5 / LEAST_SETUP))
            is_afresh = not is_afresh
            cooled = annealer.cool(starts, this_round.share(ANNEALING_SHARE), offer)
            if cooled is not None:
                annealer.offer_rounded(cooled, this_round, offer)
                cooled = np.append(cooled, np.zeros(len(values) - len(cooled)))
                other = max(values, self._values_of(best()), key=self._gain_of)
                # Where the best plan is this very one, the last best is the other parent.
                other = (
                    other if self._subproblems.cells_that_differ(other, cooled).any() else values
                )
                values = self._crossed(other, cooled, this_round.share(0.4))
            self._fix_and_optimise(values, fixing, annealer, best, offer, this_round)

    def _fix_and_optimise(
        self,
        values: Floats,
        fixing: FixAndOptimise,
        annealer: Annealer,
        best: Callable[[], Plan],
        offer: Callable[[Plan], None],
        effort: Effort,
    ) -> None:
        seen, offered = None, -np.inf
        while True:
            if (gain := self._gain_of(values)) - tolerance(gain) > offered:
                offered = gain
                annealer.offer_rounded(values, effort, offer)
            if effort.is_over:
                return
            if best() is not seen:
                seen = best()
                values = max(values, self._values_of(seen), key=self._gain_of)
            values = fixing.step(values, effort)

    def branch(
        self,
        best: Callable[[], Plan],
        offer: Callable[[Plan], None],
        budget: Budget,
        is_stopping: Callable[[], bool] = lambda: False,
    ) -> str | None:
        """Lower the bound by branching on every decision. Returns any warning for the user."""
        strong, annealer = self._strong, Annealer(self._layout, 0)
        matrix, effort = (
            with_rows(self._matrix, strong.cuts),
            Effort(self._problem, budget, is_stopping),
        )
        start, offer = best(), self._if_better(best, offer)
        score = self._goal.score(self._problem, start)

        def hear(report: Report) -> None:
            if report.values is not None:
                annealer.offer_rounded(report.values, effort, offer)
            if report.bound >= score - 1e-6 * (1 + abs(score)) and report.bound > -np.inf:
                strong.bound = min(strong.bound, max(report.bound, score))

        limits = limits_of(budget, self._problem, matrix)
        return run_highs(matrix, self._values_of(start), limits, hear, budget, is_stopping)

    def _values_of(self, schedule: Plan) -> Floats:
        return self._programme.values_of(schedule, self._matrix)

    def _gain_of(self, values: Floats) -> float:
        return float(self._matrix.gain @ values)

    def _crossed(self, one: Floats, other: Floats, effort: Effort) -> Floats:
        better = max(one, other, key=self._gain_of)
        is_free = self._subproblems.cells_that_differ(one, other)
        return self._subproblems.solve(better, is_free, CROSSING_NODES, effort).values

    def _if_better(
        self, best: Callable[[], Plan], offer: Callable[[Plan], None]
    ) -> Callable[[Plan], None]:
        def checked(schedule: Plan) -> None:
            if self._goal.score(self._problem, schedule) > self._goal.score(self._problem, best()):
                offer(schedule)

        return checked
