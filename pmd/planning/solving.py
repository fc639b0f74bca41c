"""From a validated plant to a verified result, with no files and no database."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from pmd.domain.plant import Plant
from pmd.domain.result import Result
from pmd.explain import tabulate
from pmd.model import Improvement, Plan, Preferences, Solution
from pmd.planning.releases import refusing_unfit_releases
from pmd.planning.satisfaction.trade import solve_for_satisfaction
from pmd.settings import Settings
from pmd.store import StoredPlan, input_hash
from pmd.translate import Translation, translate
from pmd.translate.anchor import EarlierPlan, plan_from
from pmd.verify import verify_result

Progress: TypeAlias = Callable[[Improvement], None]
Notify: TypeAlias = Callable[[str], None]


class StartingPoint(NamedTuple):
    start: Plan | None
    preferences: Preferences


def plan_plant(
    plant: Plant,
    settings: Settings,
    *,
    previous: EarlierPlan | None = None,
    progress: Progress | None = None,
    notify: Notify | None = None,
) -> Result:
    translation = translate(plant, settings.solver.policy)
    solution = solution_of(translation, settings, previous, progress, notify)
    return result_of(translation, solution, settings)


def solution_of(
    translation: Translation,
    settings: Settings,
    previous: EarlierPlan | None,
    progress: Progress | None,
    notify: Notify | None,
) -> Solution:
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


def result_of(
    translation: Translation,
    solution: Solution,
    settings: Settings,
    *,
    promises_first: bool = False,
) -> Result:
    """A solution's tables. Raises `WrongPlanError` unless they pass the verifier.

    `promises_first`: earlier promises were kept, even against an earlier tier.
    """
    plant, result = translation.plant, tabulate(translation, solution, settings.solver)
    in_order = plant.days == 1 and not promises_first
    verify_result(plant, result, settings.solver.policy, tiers_in_order=in_order)
    return result


def starting_point(
    translation: Translation, settings: Settings, previous: EarlierPlan | None
) -> StartingPoint:
    """Start from the previous plan and stay close to it. The paper's algorithms do neither."""
    solver = settings.solver
    if previous is None or solver.name.startswith("paper"):
        return StartingPoint(None, Preferences())
    plan, share = plan_from(translation, previous), solver.steady_within_percent / 100
    bound = _known_bound(translation.plant, settings, previous)
    return StartingPoint(plan, Preferences(plan, solver.promise_cost, share, known_bound=bound))


def _known_bound(plant: Plant, settings: Settings, previous: EarlierPlan) -> float | None:
    """A result does not say what it was made from, so only a stored plan's bound carries over."""
    if not isinstance(previous, StoredPlan):
        return None
    is_alike = (previous.policy, previous.days) == (settings.solver.policy, plant.days)
    return previous.bound if is_alike and previous.input_hash == input_hash(plant) else None
