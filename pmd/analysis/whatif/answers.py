"""Answering what-if scenarios, and storing their runs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pmd.analysis.jobs.job import Runner
from pmd.analysis.jobs.loaded_plant import LoadedPlant
from pmd.analysis.whatif.comparison import Comparison, Current, Side
from pmd.analysis.whatif.effect import Effect, Planned, effect_of
from pmd.analysis.whatif.scenarios import Scenario
from pmd.analysis.whatif.timetables import TimetableComparison
from pmd.analysis.whatif.variants import Variant, variant_of
from pmd.domain.errors import InputError, Issue
from pmd.domain.result import Result
from pmd.model import Counts, Plan, Solution
from pmd.model.value import earned_by_line
from pmd.planning.merit import is_full
from pmd.planning.releases import refusing_unfit_releases
from pmd.planning.solving import result_of
from pmd.store import Receipt, save_run, save_runs
from pmd.store.run import Run


@dataclass(frozen=True, eq=False)
class Answer:
    scenario: Scenario
    receipt: Receipt
    effect: Effect
    notes: tuple[str, ...]
    if_first: "Answer | None" = None
    """The same with its order served first, where that takes more of the order, or sooner."""


class Answers(NamedTuple):
    baseline: Result
    baseline_run_id: str
    answers: list[Answer]
    refusals: list[Issue]
    """Of the scenarios that leave no room for the released lots."""


def variants_of(loaded: LoadedPlant, scenarios: Sequence[Scenario]) -> list[Variant]:
    """Raises InputError with the faults of all the scenarios."""
    variants: list[Variant] = []
    faults: list[Issue] = []
    for scenario in scenarios:
        try:
            variants.append(variant_of(loaded.translation, loaded.value_settings, scenario))
        except InputError as error:
            faults += error.issues
    if faults:
        raise InputError(faults)
    return variants


def answer_scenarios(loaded: LoadedPlant, variants: Sequence[Variant], runner: Runner) -> Answers:
    settings, shared_lines = loaded.value_settings, len(loaded.translation.plant.orders)
    comparison = (
        TimetableComparison(runner, loaded)
        if loaded.translation.plant.timetable
        else Comparison(runner, settings, loaded.problem, _current(loaded))
    )
    asked = {_side(variant): variant for variant in variants}
    with refusing_unfit_releases(loaded.translation):
        comparison.search(list(asked))
    refusals = [issue for side, variant in asked.items() for issue in _refusal(side, variant)]
    if not (asked := {side: variant for side, variant in asked.items() if side.searches}):
        raise InputError(refusals)

    # An order that is not worth its place still raises the question of what it would push out.
    insisting = {
        side: variant_of(loaded.translation, settings, _served_first(variant.scenario))
        for side, variant in asked.items()
        if variant.scenario.priority != "first"
        and not is_full(side.problem, side.best)[shared_lines:].all()
    }
    twins = {side: _side(variant) for side, variant in insisting.items()}
    comparison.search(list(twins.values()))
    solutions = comparison.finish()

    def taken(side: Side) -> tuple[int, float]:
        plan = solutions[side].plan
        return plan.units[shared_lines:].sum(), earned_by_line(side.problem, plan)[
            shared_lines:
        ].sum()

    twins = {side: twin for side, twin in twins.items() if taken(twin) > taken(side)}
    kept = {twin: insisting[side] for side, twin in twins.items()} | asked
    baseline, baseline_run_id = _stored_baseline(loaded, solutions[comparison.baseline])
    runs = [_run_of(variant, solutions[side], baseline_run_id) for side, variant in kept.items()]
    receipts = save_runs(loaded.request.database_path, runs)
    base = Planned(loaded.problem, solutions[comparison.baseline].plan, baseline)
    stored = {}
    for side, run, receipt in zip(kept, runs, receipts, strict=True):
        scenario, solution = kept[side].scenario, solutions[side]
        effect = effect_of(scenario, base, Planned(side.problem, solution.plan, run.result))
        stored[side] = Answer(scenario, receipt, effect, solution.notes)
    firsts = {side: stored[twin] for side, twin in twins.items()}
    answers = [replace(stored[side], if_first=firsts.get(side)) for side in asked]
    return Answers(baseline, baseline_run_id, answers, refusals)


def _stored_baseline(loaded: LoadedPlant, solution: Solution) -> tuple[Result, str]:
    """Its result and run. The current plan is not stored a second time."""
    settings, standing, plan = loaded.value_settings, loaded.standing_plan(), solution.plan
    result = result_of(loaded.translation, solution, settings)
    if loaded.previous and standing and _is_same(standing, plan):
        return result, loaded.previous.run_id
    run = Run(
        result, loaded.translation.plant, settings, "whatif", "baseline", loaded.previous_run_id
    )
    return result, save_run(loaded.request.database_path, run).run_id


def _is_same(one: Plan, other: Plan) -> bool:
    def arrays(plan: Plan) -> list[Counts]:
        times = [np.sort(plan.timetable.operations.starts)] if plan.timetable else []
        return [plan.builds, plan.lots, plan.shipments, *times]

    return all(map(np.array_equal, arrays(one), arrays(other)))


def _run_of(variant: Variant, solution: Solution, baseline_run_id: str) -> Run:
    scenario, translation, settings = variant
    result = result_of(translation, solution, settings)
    return Run(result, translation.plant, settings, "whatif", scenario.name, baseline_run_id)


def _current(loaded: LoadedPlant) -> Current | None:
    if standing := loaded.standing_plan():
        return Current(standing, is_feasible=True)
    previous = loaded.previous_plan()
    return Current(previous, is_feasible=False) if previous else None


def _side(variant: Variant) -> Side:
    return Side(variant.scenario.name, variant.translation.problem, translation=variant.translation)


def _served_first(scenario: Scenario) -> Scenario:
    return replace(scenario, name=f"{scenario.name}, served first", priority="first")


def _refusal(side: Side, variant: Variant) -> list[Issue]:
    try:
        with refusing_unfit_releases(variant.translation):
            if side.obstacle:
                raise side.obstacle
    except InputError as error:
        return [variant.scenario.fault(issue.message) for issue in error.issues]
    return []
