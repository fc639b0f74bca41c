"""The promises of a what-if, against brute force and against a search that is mostly luck."""

import random
from dataclasses import replace

import numpy as np
import pytest

from pmd.analysis.jobs.job import LocalRunner, run_job
from pmd.analysis.whatif.comparison import Comparison, Current, Side
from pmd.analysis.whatif.scenarios import scenario_from_options
from pmd.analysis.whatif.variants import variant_of
from pmd.model import Plan
from pmd.model.solution import unpriced
from pmd.model.value import value_by_tier, value_of
from pmd.planning.solving import result_of
from pmd.settings import Settings
from pmd.solvers import top_up
from pmd.translate import translate
from tests.brute_force import best_by_tier
from tests.plants import make_plant, random_tables

BY_THROUGHPUT = Settings(solver={"policy": "throughput"})


def plant_without_releases(seed):
    return make_plant(**random_tables(seed) | {"released": None})


def compare(plant, settings, changes, runner, current=None):
    """The baseline's result, and each variant with its own. All pass the verifier."""
    translation = translate(plant, settings.solver.policy)
    variants = [
        variant_of(translation, settings, scenario_from_options(capacity=capacity, order=order))
        for capacity, order in changes
    ]
    sides = [Side("", variant.translation.problem) for variant in variants]
    comparison = Comparison(runner, settings, translation.problem, current)
    comparison.search(sides)
    solutions = comparison.finish()
    return result_of(translation, solutions[comparison.baseline], settings), [
        (variant, result_of(variant.translation, solutions[side], settings))
        for variant, side in zip(variants, sides, strict=True)
    ]


def lucky_runner(seed):
    """Serves the lines in a random order, whatever the start."""
    rng = random.Random(seed)

    def run(job):
        problem = job.problem
        whims = np.array([rng.random() * (margin > 0) for margin in problem.line_margin])
        plan = top_up(replace(problem, line_margin=whims), Plan.empty(problem))
        return unpriced(problem, plan, problem.book)

    return LocalRunner(run)


@pytest.mark.parametrize("seed", range(6))
def test_each_side_gets_its_optimum(seed):
    plant = plant_without_releases(seed)
    changes = [(["M1=+2.05"], []), (["M1=0.5"], ["P1=2"])]
    baseline, variants = compare(plant, BY_THROUGHPUT, changes, LocalRunner())
    assert baseline.throughput == pytest.approx(*best_by_tier(plant, "throughput"))
    for variant, result in variants:
        best = best_by_tier(variant.translation.plant, "throughput")
        assert result.throughput == pytest.approx(*best)


@pytest.mark.parametrize("seed", range(6))
def test_luck_cannot_reverse_the_order_of_capacities(seed):
    plant = make_plant(orders="order_id,product,quantity\nSO1,A,15\nSO2,B,15\n")
    changes = [([f"M1={change}"], []) for change in ("-2", "-1", "+0", "+1", "+2")]
    baseline, variants = compare(plant, Settings(), changes, lucky_runner(seed))
    earned = [result.throughput for _, result in variants]
    assert earned == sorted(earned)
    assert earned[2] == baseline.throughput


@pytest.mark.parametrize("seed", range(4))
def test_a_machine_with_room_shows_no_gain(seed):
    plant = make_plant(
        orders="order_id,product,quantity\nSO1,A,15\nSO2,B,15\n",
        routings="part,step,machine,minutes_per_lot\nW,1,M1,1\nW,2,M2,1\n",
        capacity="machine,minutes\nM1,34\nM2,50\n",
    )
    baseline, [(_, result)] = compare(plant, Settings(), [(["M2=+60"], [])], lucky_runner(seed))
    assert result.plan_orders["planned"].equals(baseline.plan_orders["planned"])


@pytest.mark.parametrize("seed", range(10))
def test_more_capacity_never_earns_less_than_the_current_plan_in_any_tiers(seed):
    plant = plant_without_releases(seed)
    problem = translate(plant).problem
    current = top_up(problem, Plan.empty(problem))
    baseline, [(_, result)] = compare(
        plant, Settings(), [(["M1=+3"], [])], lucky_runner(seed), Current(current, True)
    )
    assert result.throughput >= baseline.throughput >= round(value_of(problem, current), 6)
    before, after = (
        value_by_tier(problem, replace(current, shipments=side.plan_orders[["planned"]].to_numpy()))
        for side in (baseline, result)
    )
    assert tuple(after) >= tuple(before)


def test_a_large_plant_is_planned_once_and_then_every_side_stays_close(monkeypatch):
    monkeypatch.setattr("pmd.analysis.whatif.comparison._SMALL_PLANT", 0)
    jobs = []
    runner = LocalRunner(lambda job: jobs.append(job) or run_job(job))
    baseline, [(_, result)] = compare(make_plant(), Settings(), [(["M1=+1"], [])], runner)
    assert (baseline.throughput, result.throughput) == (124, 130)
    first, *others = jobs
    assert first.preferences.anchor is None
    assert [job.preferences.anchor.units.tolist() for job in others[:2]] == [[10, 4], [10, 4]]


def test_the_baseline_gets_at_least_the_effort_of_any_scenario():
    spent, lucky = {}, lucky_runner(0)

    def run(job):
        capacity = job.problem.capacity[0, 0]
        spent[capacity] = spent.get(capacity, 0) + job.settings.solver.iterations
        return lucky.run(job)

    changes = [(["M1=+1"], []), (["M1=-4"], [])]
    compare(make_plant(), Settings(solver={"iterations": 10}), changes, LocalRunner(run))
    assert spent[34] >= spent[35] == spent[30] > 10
