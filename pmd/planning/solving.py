"""From a validated plant to a verified result, with no files and no database."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from pmd.domain.plant import Plant
from pmd.domain.result import Result
from pmd.explain import tabulate
from pmd.model import Improvement, Plan, Preferences, Solution
from pmd.planning import reserves
from pmd.planning.earlier_plans import is_routine
from pmd.planning.releases import refusing_unfit_releases
from pmd.planning.satisfaction.effort import with_share
from pmd.planning.satisfaction.trade import solve_for_satisfaction
from pmd.settings import Settings
from pmd.solvers.runtime import background
from pmd.store import StoredPlan, input_hash
from pmd.translate import Translation, translate
from pmd.translate.anchor import EarlierPlan, plan_from
from pmd.translate.firm_work import Latest
from pmd.translate.reserves import bare_reserve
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
    translation = translation_of(plant, settings, previous)
    solution = solution_of(translation, settings, previous, progress, notify)
    return result_of(translation, solution, settings)


def translation_of(
    plant: Plant, settings: Settings, latest: EarlierPlan | None, *, is_followed: bool = True
) -> Translation:
    """Pins may name the latest plan's work orders. If it is followed, its frozen zone holds."""
    known = None
    if latest is not None and plant.timetable:
        hours, serial = (
            settings.horizon.frozen_hours * is_followed,
            getattr(latest, "last_serial", 0),
        )
        known = Latest(latest.work_orders, latest.operations, hours, serial)
    return translate(plant, settings.solver.policy, known)


def solution_of(
    translation: Translation,
    settings: Settings,
    previous: EarlierPlan | None,
    progress: Progress | None,
    notify: Notify | None,
) -> Solution:
    start, preferences = starting_point(translation, settings, previous)
    kept_back = reserves.share_of_limit(translation, settings)
    for_orders = with_share(settings, 1 - kept_back) if kept_back else settings
    with refusing_unfit_releases(translation):
        solution = solve_for_satisfaction(
            translation.problem,
            for_orders,
            start=start,
            preferences=preferences,
            progress=progress,
            notify=notify,
        )
    return reserves.with_reserves(translation, solution, settings)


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
    plant, latest = translation.plant, translation.latest
    if not solution.plan.reserve and (reserve := bare_reserve(translation)):
        # A trial plans the orders alone, but buys for safety stock like any other plan.
        plan = replace(solution.plan, reserve=reserve)
        solution = reserves.with_plan(translation.problem, solution, plan)
    risk = None if background.NOTE in solution.notes else settings.risk  # It needs compiled code.
    result = tabulate(translation, solution, settings.solver, risk)
    in_order = plant.days == 1 and not (promises_first or plant.timetable)
    frozen_from = latest.operations if latest and latest.frozen_hours else None
    verify_result(
        plant, result, settings.solver.policy, tiers_in_order=in_order, frozen_from=frozen_from
    )
    return result


def starting_point(
    translation: Translation, settings: Settings, previous: EarlierPlan | None
) -> StartingPoint:
    """Start from the previous plan and stay close to it. The paper's algorithms do neither."""
    solver = settings.solver
    if previous is None or solver.name.startswith("paper"):
        return StartingPoint(None, Preferences())
    if translation.plant.timetable and previous.work_orders.empty:
        return StartingPoint(
            None, Preferences()
        )  # Dates by days are no promise that a clock can keep.
    plan, share = plan_from(translation, previous), solver.steady_within_percent / 100
    bound = _known_bound(translation.plant, settings, previous)
    routine = translation.plant.timetable and is_routine(translation.plant, previous)
    return StartingPoint(
        plan, Preferences(plan, solver.promise_cost, share, known_bound=bound, is_routine=routine)
    )


def _known_bound(plant: Plant, settings: Settings, previous: EarlierPlan) -> float | None:
    """A result does not say what it was made from, so only a stored plan's bound carries over."""
    if not isinstance(previous, StoredPlan):
        return None
    is_alike = (previous.policy, previous.days) == (settings.solver.policy, plant.days)
    return previous.bound if is_alike and previous.input_hash == input_hash(plant) else None
