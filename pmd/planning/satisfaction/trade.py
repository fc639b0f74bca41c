"""One plan that gives up a stated share of value to fill more order lines completely."""

from collections.abc import Callable
from dataclasses import replace
from math import sqrt

from pmd.model import Improvement, Preferences
from pmd.planning.models import AnyModel, AnyPlan, AnyPreferences, AnyProblem, AnySolution, model_of
from pmd.planning.satisfaction import completion
from pmd.planning.satisfaction.effort import is_proven, share_spent, with_share, with_solver
from pmd.planning.satisfaction.pooling import pooled_solution
from pmd.settings import Settings

_VALUE_SHARE = 0.4  # of the limit, for finding out what there is to give up
_BONUS_TRIALS = 4
_LEAST_SHARE = 0.02  # No solve starts on less.


def solve_for_satisfaction(
    problem: AnyProblem,
    settings: Settings,
    *,
    start: AnyPlan | None = None,
    preferences: AnyPreferences | None = None,
    progress: Callable[[Improvement], None] | None = None,
    notify: Callable[[str], None] | None = None,
) -> AnySolution:
    """Solve under the [satisfaction] settings. All the solves share the one limit."""
    model = model_of(problem)
    if not settings.satisfaction.give_up_percent:
        return model.solve(settings, start, preferences, progress, notify)
    completion.refuse_paper_solver(settings)
    # Held to a previous plan that gave up its share, each replan would give up that share again.
    best = model.solve(with_share(settings, _VALUE_SHARE), start, None, progress, notify)
    return _Trade(model, settings, best).run(start, preferences)


class _Trade:
    """Spends the rest of the limit on plans with more full lines than `best`."""

    def __init__(self, model: AnyModel, settings: Settings, best: AnySolution) -> None:
        self._model, self._settings, self._best = model, settings, best
        self._plans: list[AnyPlan] = [model.top_up(best.plan)]
        self._anchored: list[AnyPlan] = []
        self._seconds = best.seconds
        self._share_left = 1 - share_spent(settings, best, _VALUE_SHARE)

    def run(self, start: AnyPlan | None, preferences: AnyPreferences | None) -> AnySolution:
        model, settled = self._model, False
        if completion.can_require_lines(model, self._settings, self._best):
            settled = self._require_lines()
            if isinstance(preferences, Preferences) and preferences.anchor:
                wish = replace(preferences, least_full_lines=model.full_lines(self._choice()))
                self._solve(1, model.problem, start, wish)
        else:
            self._pay_bonuses(start, preferences)
        solution = pooled_solution(
            model,
            self._settings,
            self._choice(),
            [self._best],
            found_by="satisfaction",
            settled=settled,
        )
        return replace(solution, seconds=self._seconds)

    def _require_lines(self) -> bool:
        """Bisect on the number of full lines. Returns whether every step was proven."""
        model, proven = self._model, True
        most = completion.most_full_lines(model.problem)
        while (reached := model.full_lines(self._choice())) < most:
            lines = (reached + most + 1) // 2
            wish = Preferences(least_full_lines=lines)
            solution = self._solve(2, model.problem, self._choice(), wish)
            if solution is None:
                return False
            proven &= is_proven(solution)
            if model.full_lines(self._choice()) < lines:
                most = lines - 1
        return proven

    def _pay_bonuses(self, start: AnyPlan | None, preferences: AnyPreferences | None) -> None:
        """Bisect, on a log scale, for the largest completion bonus that the share affords."""
        model, best = self._model, self._plans[0]
        is_replan = preferences is not None and preferences.anchor is not None
        if is_replan:
            self._solve(_BONUS_TRIALS + 1, *model.paying_bonus(0.0, best, start, preferences))
        low, high = completion.bonus_range(model.problem)
        for trials_left in range(_BONUS_TRIALS, 0, -1):
            if model.full_lines(self._choice()) == completion.most_full_lines(model.problem):
                return
            bonus = sqrt(low * high)
            origin = start if is_replan else self._choice()
            trial = model.paying_bonus(bonus, best, origin, preferences)
            if (solution := self._solve(trials_left, *trial)) is None:
                return
            is_affordable = model.value(solution.plan) >= self._floor()
            low, high = (bonus, high) if is_affordable else (low, bonus)

    def _solve(
        self, parts: int, problem: AnyProblem, start: AnyPlan | None, preferences: AnyPreferences
    ) -> AnySolution | None:
        """One solve, on one of so many equal parts of what is left; None if nothing is."""
        share = self._share_left / parts
        if share < _LEAST_SHARE:
            return None
        settings = with_share(self._settings, share)
        if isinstance(preferences, Preferences) and preferences.least_full_lines:
            settings = with_solver(settings, name="exact")
        solution = model_of(problem).solve(settings, start, preferences)
        self._seconds += solution.seconds
        self._share_left -= share_spent(self._settings, solution, share)
        plan = self._model.top_up(solution.plan)
        if completion.keeps_protected_tiers(self._model, self._best.plan, plan):
            self._plans.append(plan)
            if preferences.anchor:
                self._anchored.append(plan)
        return solution

    def _floor(self) -> float:
        best = max(self._model.value(plan) for plan in self._plans)
        return completion.least_value(best, self._settings.satisfaction.give_up_percent)

    def _choice(self) -> AnyPlan:
        """The plan with most full lines above the floor; of those, one near the previous plan."""
        model, floor = self._model, self._floor()
        return max(
            (plan for plan in self._plans if model.value(plan) >= floor),
            key=lambda plan: (
                model.full_lines(plan),
                plan in self._anchored,
                model.value(plan),
            ),
        )
