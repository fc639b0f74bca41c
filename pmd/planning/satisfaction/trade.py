"""One plan that gives up a stated share of throughput to fill more order lines completely."""

from collections.abc import Callable
from dataclasses import replace
from math import sqrt

from pmd.model import Improvement, Plan, Preferences, Problem, Solution
from pmd.model.one_day.room import top_up
from pmd.planning.satisfaction import completion
from pmd.planning.satisfaction.conclusion import conclude
from pmd.planning.satisfaction.effort import is_proven, share_spent, with_share, with_solver
from pmd.planning.satisfaction.scores import full_lines, throughput
from pmd.settings import Settings
from pmd.solvers import solve

_THROUGHPUT_SHARE = 0.4  # of the limit, for finding out what there is to give up
_BONUS_TRIALS = 4
_LEAST_SHARE = 0.02  # No solve starts on less.


def solve_for_satisfaction(
    problem: Problem,
    settings: Settings,
    *,
    start: Plan | None = None,
    preferences: Preferences | None = None,
    progress: Callable[[Improvement], None] | None = None,
    notify: Callable[[str], None] | None = None,
) -> Solution:
    """Like `solve`, under the [satisfaction] settings. All its solves share the one limit."""
    preferences = preferences or Preferences()
    gives_up = settings.satisfaction.give_up_percent > 0
    if gives_up:
        completion.refuse_paper_solver(settings)
    # Held to a previous plan that gave up its share, each replan would give up that share again.
    best = solve(
        problem,
        (with_share(settings, _THROUGHPUT_SHARE) if gives_up else settings).solver,
        paper=settings.paper,
        start=start,
        preferences=Preferences() if gives_up else preferences,
        progress=progress,
        notify=notify,
    )
    return _Trade(problem, settings, best).run(start, preferences) if gives_up else best


class _Trade:
    """Spends the rest of the limit on plans with more full lines than `best`."""

    def __init__(self, problem: Problem, settings: Settings, best: Solution) -> None:
        self._problem, self._settings, self._best = problem, settings, best
        self._plans = [top_up(problem, best.plan)]
        self._anchored: list[Plan] = []
        self._seconds = best.seconds
        self._share_left = 1 - share_spent(settings, best, _THROUGHPUT_SHARE)

    def run(self, start: Plan | None, preferences: Preferences) -> Solution:
        problem, settled = self._problem, False
        if completion.can_require_lines(self._settings, self._best):
            settled = self._require_lines()
            if preferences.anchor:
                lines = full_lines(problem, self._choice())
                self._solve(problem, 1, start, replace(preferences, least_full_lines=lines))
        else:
            self._pay_bonuses(start, preferences)
        solution = conclude(
            problem,
            self._settings,
            self._choice(),
            [self._best],
            found_by="satisfaction",
            settled=settled,
        )
        return replace(solution, seconds=self._seconds)

    def _require_lines(self) -> bool:
        """Bisect on the number of full lines. Returns whether every step was proven."""
        problem, proven = self._problem, True
        most = completion.most_full_lines(problem)
        while (reached := full_lines(problem, self._choice())) < most:
            lines = (reached + most + 1) // 2
            wish = Preferences(least_full_lines=lines)
            solution = self._solve(problem, 2, self._choice(), wish)
            if solution is None:
                return False
            proven &= is_proven(solution)
            if full_lines(problem, self._choice()) < lines:
                most = lines - 1
        return proven

    def _pay_bonuses(self, start: Plan | None, preferences: Preferences) -> None:
        """Bisect, on a log scale, for the largest completion bonus that the share affords."""
        problem = self._problem
        held = completion.holding_earlier_tiers(problem, self._plans[0])
        if preferences.anchor:
            self._solve(held, _BONUS_TRIALS + 1, start, preferences)
        low, high = completion.bonus_range(problem)
        for trials_left in range(_BONUS_TRIALS, 0, -1):
            if full_lines(problem, self._choice()) == completion.most_full_lines(problem):
                return
            bonus = sqrt(low * high)
            wishes = replace(preferences, completion_bonus=bonus)
            origin = start if preferences.anchor else self._choice()
            if (solution := self._solve(held, trials_left, origin, wishes)) is None:
                return
            is_affordable = throughput(problem, solution.plan) >= self._floor()
            low, high = (bonus, high) if is_affordable else (low, bonus)

    def _solve(
        self, problem: Problem, parts: int, start: Plan | None, preferences: Preferences
    ) -> Solution | None:
        """One solve, on one of so many equal parts of what is left; None if nothing is."""
        share = self._share_left / parts
        if share < _LEAST_SHARE:
            return None
        settings = with_share(self._settings, share)
        if preferences.least_full_lines:
            settings = with_solver(settings, name="exact")
        solution = solve(problem, settings.solver, start=start, preferences=preferences)
        self._seconds += solution.seconds
        self._share_left -= share_spent(self._settings, solution, share)
        plan = top_up(self._problem, solution.plan)
        if completion.keeps_earlier_tiers(self._problem, self._best.plan, plan):
            self._plans.append(plan)
            if preferences.anchor:
                self._anchored.append(plan)
        return solution

    def _floor(self) -> float:
        best = max(throughput(self._problem, plan) for plan in self._plans)
        return completion.least_throughput(best, self._settings.satisfaction.give_up_percent)

    def _choice(self) -> Plan:
        """The plan with most full lines above the floor; of those, one near the previous plan."""
        problem, floor = self._problem, self._floor()
        return max(
            (plan for plan in self._plans if throughput(problem, plan) >= floor),
            key=lambda plan: (
                full_lines(problem, plan),
                plan in self._anchored,
                throughput(problem, plan),
            ),
        )
