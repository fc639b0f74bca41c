"""Answering what-if scenarios, and storing their runs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pmd.analysis.jobs.day import Day
from pmd.analysis.jobs.job import Runner
from pmd.analysis.whatif.changes import Variant, variant_of
from pmd.analysis.whatif.comparison import Comparison, Current, Side
from pmd.analysis.whatif.effect import Effect, effect_of
from pmd.analysis.whatif.scenarios import Scenario
from pmd.domain.errors import InputError, Issue
from pmd.domain.result import Result
from pmd.model import Solution
from pmd.planning.models import model_of
from pmd.planning.solving import refusing_unfit_releases, result_of
from pmd.store import Receipt, save_run, save_runs
from pmd.store.run import Run


@dataclass(frozen=True, eq=False)
class Answer:
    scenario: Scenario
    receipt: Receipt
    effect: Effect
    notes: tuple[str, ...]
    if_first: "Answer | None" = None
    """The same with its order served first, where that takes more of the order."""


class Answers(NamedTuple):
    baseline: Result
    baseline_run_id: str
    answers: list[Answer]
    refusals: list[Issue]
    """Of the scenarios that leave no room for the released lots."""


def variants_of(day: Day, scenarios: Sequence[Scenario]) -> list[Variant]:
    """Raises InputError with the faults of all the scenarios."""
    variants: list[Variant] = []
    faults: list[Issue] = []
    for scenario in scenarios:
        try:
            variants.append(variant_of(day.translation.plant, day.throughput_settings, scenario))
        except InputError as error:
            faults += error.issues
    if faults:
        raise InputError(faults)
    return variants


def answer_scenarios(day: Day, variants: Sequence[Variant], runner: Runner) -> Answers:
    settings, shared_lines = day.throughput_settings, len(day.translation.plant.orders)
    comparison = Comparison(runner, settings, day.model, _current(day))
    asked = {_side(variant): variant for variant in variants}
    with refusing_unfit_releases(day.translation):
        comparison.search(list(asked))
    refusals = [issue for side, variant in asked.items() for issue in _refusal(side, variant)]
    if not (asked := {side: variant for side, variant in asked.items() if side.searches}):
        raise InputError(refusals)

    # An order that is not worth its place still raises the question of what it would push out.
    insisting = {
        side: variant_of(day.translation.plant, settings, _served_first(variant.scenario))
        for side, variant in asked.items()
        if variant.scenario.priority != "first"
        and (side.best.units < side.model.problem.line_quantity)[shared_lines:].any()
    }
    twins = {side: _side(variant) for side, variant in insisting.items()}
    comparison.search(list(twins.values()))
    solutions = comparison.finish()

    def taken(side: Side) -> int:
        return int(solutions[side].plan.units[shared_lines:].sum())

    twins = {side: twin for side, twin in twins.items() if taken(twin) > taken(side)}
    kept = {twin: insisting[side] for side, twin in twins.items()} | asked
    baseline, baseline_run_id = _stored_baseline(day, solutions[comparison.baseline])
    runs = [_run_of(variant, solutions[side], baseline_run_id) for side, variant in kept.items()]
    receipts = save_runs(day.request.database_path, runs)
    stored = {
        side: Answer(
            kept[side].scenario, receipt, effect_of(baseline, run.result), solutions[side].notes
        )
        for side, run, receipt in zip(kept, runs, receipts, strict=True)
    }
    firsts = {side: stored[twin] for side, twin in twins.items()}
    answers = [replace(stored[side], if_first=firsts.get(side)) for side in asked]
    return Answers(baseline, baseline_run_id, answers, refusals)


def _stored_baseline(day: Day, solution: Solution) -> tuple[Result, str]:
    """Its result and run. The current plan is not stored a second time."""
    settings, standing, plan = day.throughput_settings, day.standing_plan(), solution.plan
    result = result_of(day.translation, solution, settings)
    if (
        day.previous
        and standing
        and np.array_equal(standing.units, plan.units)
        and np.array_equal(standing.lots, plan.lots)
    ):
        return result, day.previous.run_id
    run = Run(result, day.translation.plant, settings, "whatif", "baseline", day.previous_run_id)
    return result, save_run(day.request.database_path, run).run_id


def _run_of(variant: Variant, solution: Solution, baseline_run_id: str) -> Run:
    scenario, translation, settings = variant
    result = result_of(translation, solution, settings)
    return Run(result, translation.plant, settings, "whatif", scenario.name, baseline_run_id)


def _current(day: Day) -> Current | None:
    if standing := day.standing_plan():
        return Current(standing, is_feasible=True)
    previous = day.previous_plan()
    return Current(previous, is_feasible=False) if previous else None


def _side(variant: Variant) -> Side:
    return Side(variant.scenario.name, model_of(variant.translation.problem))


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
