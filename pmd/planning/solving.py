"""From a validated plant to a verified result, with no files and no database."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from pmd.domain.plant import Plant
from pmd.domain.result import Result
from pmd.explain import tabulate
from pmd.model import Improvement, Preferences
from pmd.model.horizon.solution import HorizonPreferences
from pmd.planning.horizon_search import refuse_paper_solver
from pmd.planning.models import AnyPlan, AnyPreferences, AnySolution
from pmd.planning.releases import refusing_unfit_releases
from pmd.settings import Settings
from pmd.store import StoredPlan, input_hash
from pmd.translate.anchor import EarlierPlan, schedule_from
from pmd.translate.choice import AnyTranslation, translation_of
from pmd.translate.one_day import Translation
from pmd.verify import verify_result

__all__ = [
    "AnyTranslation",
    "EarlierPlan",
    "Notify",
    "Progress",
    "StartingPoint",
    "plan_from",
    "plan_plant",
    "refusing_unfit_releases",
    "result_of",
    "solution_of",
    "starting_point",
    "translation_of",
]

Progress: TypeAlias = Callable[[Improvement], None]
Notify: TypeAlias = Callable[[str], None]


class StartingPoint(NamedTuple):
    start: AnyPlan | None
    preferences: AnyPreferences


def plan_plant(
    plant: Plant,
    settings: Settings,
    *,
    previous: EarlierPlan | None = None,
    progress: Progress | None = None,
    notify: Notify | None = None,
) -> Result:
    translation = translation_of(plant, settings.solver.policy)
    solution = solution_of(translation, settings, previous, progress, notify)
    return result_of(translation, solution, settings)


def solution_of(
    translation: AnyTranslation,
    settings: Settings,
    previous: EarlierPlan | None,
    progress: Progress | None,
    notify: Notify | None,
) -> AnySolution:
    if not isinstance(translation, Translation):
        refuse_paper_solver(translation.problem, settings)
    # Loading the solvers takes a while, which refused input need not wait for.
    from pmd.planning.satisfaction.trade import solve_for_satisfaction

    start, preferences = starting_point(translation, settings, previous)
    with refusing_unfit_releases(translation):
        return solve_for_satisfaction(
            translation.problem,
            settings,
            start=start,
            preferences=preferences,
            progress=progress,
            notify=notify,
        )


def result_of(translation: AnyTranslation, solution: AnySolution, settings: Settings) -> Result:
    """A solution's tables. Raises `WrongPlanError` unless they pass the verifier."""
    result = tabulate(translation, solution, settings.solver)
    is_one_day = isinstance(translation, Translation)
    verify_result(translation.plant, result, settings.solver.policy, tiers_in_order=is_one_day)
    return result


def plan_from(translation: AnyTranslation, earlier: EarlierPlan) -> AnyPlan:
    """An earlier plan in today's numbering. It may no longer be feasible."""
    if isinstance(translation, Translation):
        return translation.plan_from(earlier.plan_orders, earlier.plan_lots)
    return schedule_from(translation, earlier)


def starting_point(
    translation: AnyTranslation, settings: Settings, previous: EarlierPlan | None
) -> StartingPoint:
    """Start from the previous plan and stay close to it. The paper's algorithms do neither."""
    solver, is_one_day = settings.solver, isinstance(translation, Translation)
    if previous is None or solver.name.startswith("paper"):
        return StartingPoint(None, Preferences() if is_one_day else HorizonPreferences())
    share = solver.steady_within_percent / 100
    bound = _known_bound(translation.plant, settings, previous)
    if isinstance(translation, Translation):
        plan = translation.plan_from(previous.plan_orders, previous.plan_lots)
        steady = Preferences(
            plan, solver.change_cost, share, promise_cost=solver.promise_cost, known_bound=bound
        )
        return StartingPoint(plan, steady)
    schedule = schedule_from(translation, previous)
    preferences = HorizonPreferences(schedule, solver.promise_cost, share, known_bound=bound)
    return StartingPoint(schedule, preferences)


def _known_bound(plant: Plant, settings: Settings, previous: EarlierPlan) -> float | None:
    """A result does not say what it was made from, so only a stored plan's bound carries over."""
    if not isinstance(previous, StoredPlan):
        return None
    is_alike = (previous.policy, previous.days) == (settings.solver.policy, plant.days)
    return previous.bound if is_alike and previous.input_hash == input_hash(plant) else None
