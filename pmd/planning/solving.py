"""From a validated plant to a verified result, with no files and no database."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, Protocol, TypeAlias

import pandas as pd

from pmd.domain.errors import InputError, Issue
from pmd.domain.plant import Plant
from pmd.domain.result import Result
from pmd.explain import tabulate
from pmd.model import Improvement, Plan, Preferences, ReleasedLotsDoNotFit, Solution
from pmd.settings import Settings
from pmd.translate.one_day import Translation, translate
from pmd.verify import verify_result

Progress: TypeAlias = Callable[[Improvement], None]
Notify: TypeAlias = Callable[[str], None]


class EarlierPlan(Protocol):
    """A stored plan, or a result."""

    @property
    def plan_orders(self) -> pd.DataFrame: ...

    @property
    def plan_lots(self) -> pd.DataFrame: ...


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


def result_of(translation: Translation, solution: Solution, settings: Settings) -> Result:
    """A solution's tables. Raises `WrongPlanError` unless they pass the verifier."""
    result = tabulate(translation, solution, settings.solver)
    verify_result(translation.plant, result, settings.solver.policy)
    return result


def starting_point(
    translation: Translation, settings: Settings, previous: EarlierPlan | None
) -> StartingPoint:
    """Start from the previous plan and stay close to it. The paper's algorithms do neither."""
    if previous is None or settings.solver.name.startswith("paper"):
        return StartingPoint(None, Preferences())
    plan = translation.plan_from(previous.plan_orders, previous.plan_lots)
    share = settings.solver.steady_within_percent / 100
    return StartingPoint(plan, Preferences(plan, settings.solver.change_cost, share))


@contextmanager
def refusing_unfit_releases(translation: Translation) -> Iterator[None]:
    """Turns `ReleasedLotsDoNotFit` into an `InputError` that names the machines and materials."""
    try:
        yield
    except ReleasedLotsDoNotFit as error:
        file = f"released/{translation.plant.day}.csv"
        reasons = [_too_little(translation, resource) for resource in error.resources]
        messages = [
            f"the released lots, with the steps that they have yet to pass, {reason}"
            for reason in reasons or ["do not fit the day's machines and materials"]
        ]
        raise InputError(Issue("error", file, text, kind="released") for text in messages) from None


def _too_little(translation: Translation, resource: int) -> str:
    plant, name = translation.plant, translation.resource_names[resource]
    if resource < len(plant.capacity):
        minutes = plant.capacity["minutes"].iloc[resource]
        return (
            f"do not fit the {minutes:f} minutes of machine '{name}'; "
            "release fewer lots or give it more time"
        )
    available = plant.materials["available"].iloc[resource - len(plant.capacity)]
    return (
        f"need more than the {available:f} available of material '{name}'; "
        "release fewer lots or make more available"
    )
