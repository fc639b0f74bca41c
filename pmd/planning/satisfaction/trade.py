"""One plan that gives up a stated share of value to fill more order lines completely."""

from collections.abc import Callable
from dataclasses import replace
from math import sqrt

from pmd.model import Improvement, Plan, Preferences, Problem, Solution
from pmd.planning.merit import earned, full_lines
from pmd.planning.satisfaction import completion
from pmd.planning.satisfaction.effort import is_proven, share_spent, with_share, with_solver
from pmd.planning.satisfaction.pooling import pooled_solution
from pmd.settings import Settings
from pmd.solvers import solve, top_up

_VALUE_SHARE = 0.4  # of the limit, for finding out what there is to give up
_BONUS_TRIALS = 4
_LEAST_SHARE = 0.02  # No solve starts on less.


def solve_for_satisfaction(
    problem: Problem,
    settings: Settings,
    *,
    start: Plan | None = None,
    preferences: Preferences = Preferences(),
    progress: Callable[[Improvement], None] | None = None,
    notify: Callable[[str], None] | None = None,
) -> Solution:
    """Solve under the [satisfaction] settings. All the solves share the one limit."""
    if not settings.satisfaction.give_up_percent:
        return solve(problem, settings, start, preferences, progress, notify)
    completion.refuse_paper_solver(settings)
    # Held to a previous plan that gave up its share, each replan would give up that share again.
    best = solve(
        problem, with_share(settings, _VALUE_SHARE), start, Preferences(), progress, notify
    )
    return _Trade(problem, settings, best).run(start, preferences)


class _Trade:
    """Spends the rest of the limit on plans with more full lines than `best`."""

    def __init__(self, problem: Problem, settings: Settings, best: Solution) -> None:
        self._problem, self._settings, self._best = problem, settings, best
        self._plans: list[Plan] = [top_up(problem, best.plan)]
        self._anchored: list[Plan] = []
        self._seconds = best.seconds
        self._share_left = 1 - share_spent(settings, best, _VALUE_SHARE)

    def run(self, start: Plan | None, preferences: Preferences) -> Solution:
        problem, settled = self._problem, False
        if completion.can_require_lines(problem, self._settings, self._best):
            settled = self._require_lines()
            if preferences.anchor:
                wish = replace(preferences, least_full_lines=full_lines(problem, self._choice()))
                self._solve(1, problem, start, wish)
        else:
            self._pay_bonuses(start, preferences)
        solution = pooled_solution(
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
            solution = self._solve(2, problem, self._choice(), wish)
            if solution is None:
                return False
            proven &= is_proven(solution)
            if full_lines(problem, self._choice()) < lines:
                most = lines - 1
        return proven

    def _pay_bonuses(self, start: Plan | None, preferences: Preferences) -> None:
        """Bisect, on a log scale, for the largest completion bonus that the share affords."""
        problem, best = self._problem, self._plans[0]
        is_replan = preferences.anchor is not None
        if is_replan:
            self._solve(
                _BONUS_TRIALS + 1, *completion.paying_bonus(problem, 0.0, best, start, preferences)
            )
        low, high = completion.bonus_range(problem)
        for trials_left in range(_BONUS_TRIALS, 0, -1):
            if full_lines(problem, self._choice()) == completion.most_full_lines(problem):
                return
            bonus = sqrt(low * high)
            origin = start if is_replan else self._choice()
            trial = completion.paying_bonus(problem, bonus, best, origin, preferences)
            if (solution := self._solve(trials_left, *trial)) is None:
                return
            is_affordable = earned(problem, solution.plan) >= self._floor()
            low, high = (bonus, high) if is_affordable else (low, bonus)

    def _solve(
        self, parts: int, problem: Problem, start: Plan | None, preferences: Preferences
    ) -> Solution | None:
        """One solve, on one of so many equal parts of what is left; None if nothing is."""
        share = self._share_left / parts
        if share < _LEAST_SHARE:
            return None
        settings = with_share(self._settings, share)
        if preferences.least_full_lines:
            settings = with_solver(settings, name="exact")
        solution = solve(problem, settings, start, preferences)
        self._seconds += solution.seconds
        self._share_left -= share_spent(self._settings, solution, share)
        plan = top_up(self._problem, solution.plan)
        if completion.keeps_protected_tiers(self._problem, self._best.plan, plan):
            self._plans.append(plan)
            if preferences.anchor:
                self._anchored.append(plan)
        return solution

    def _floor(self) -> float:
        best = max(earned(self._problem, plan) for plan in self._plans)
        return completion.least_value(best, self._settings.satisfaction.give_up_percent)

    def _choice(self) -> Plan:
        """The plan with most full lines above the floor; of those, one near the previous plan."""
        problem, floor = self._problem, self._floor()
        return max(
            (plan for plan in self._plans if earned(problem, plan) >= floor),
            key=lambda plan: (
                full_lines(problem, plan),
                plan in self._anchored,
                earned(problem, plan),
            ),
        )
