"""Which search plans a horizon."""

import math
from collections.abc import Callable

import numpy as np

from pmd.domain.errors import InputError, Issue
from pmd.model import Improvement, Preferences, ReleasedLotsDoNotFit
from pmd.model.horizon.one_day_view import OneDayView, beyond_one_day
from pmd.model.horizon.problem import HorizonProblem
from pmd.model.horizon.schedule import Schedule
from pmd.model.horizon.solution import HorizonPreferences, HorizonSolution, ReleasedWorkDoesNotFit
from pmd.settings import Settings


def search_horizon(
    problem: HorizonProblem,
    settings: Settings,
    start: Schedule | None = None,
    preferences: HorizonPreferences | None = None,
    progress: Callable[[Improvement], None] | None = None,
    notify: Callable[[str], None] | None = None,
) -> HorizonSolution:
    """The one-day search where it can model the problem, since it is the better there."""
    preferences = preferences or HorizonPreferences()
    refuse_paper_solver(problem, settings)
    if beyond_one_day(problem) or math.isinf(preferences.promise_cost):
        from pmd.solvers.horizon import solve_horizon

        return solve_horizon(
            problem,
            settings.solver,
            start=start,
            preferences=preferences,
            progress=progress,
            notify=notify,
        )

    from pmd.solvers import solve

    view, anchor = OneDayView(problem), preferences.anchor
    wishes = Preferences(
        anchor=view.plan_of(anchor) if anchor else None,
        change_cost=settings.solver.change_cost if anchor else 0,
        promise_cost=preferences.promise_cost,
        known_bound=preferences.known_bound,
        most_given_up=preferences.most_given_up,
        completion_bonus=preferences.completion_bonus,
    )
    try:
        found = solve(
            view.problem,
            settings.solver,
            paper=settings.paper,
            start=view.plan_of(start) if start else None,
            preferences=wishes,
            progress=progress,
            notify=notify,
        )
    except ReleasedLotsDoNotFit as error:
        machines = tuple(x for x in error.resources if x < problem.machine_count)
        items = view.items_of(np.array(error.resources, np.int64))
        raise ReleasedWorkDoesNotFit(machines, tuple(items.tolist())) from None
    return view.solution_of(found)


def refuse_paper_solver(problem: HorizonProblem, settings: Settings) -> None:
    if settings.solver.name.startswith("paper") and (features := beyond_one_day(problem)):
        raise InputError(
            Issue("error", "", f"the paper's algorithms cannot model {feature}; use --solver auto")
            for feature in features
        )
