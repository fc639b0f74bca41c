"""The plan that a run gets while the search is being compiled."""

import numpy as np
import pytest

from pmd.ingest import load_plant
from pmd.model import Plan, Preferences
from pmd.planning.solving import plan_plant
from pmd.settings import Settings, load_settings
from pmd.solvers.horizon import stand_in
from pmd.solvers.horizon.local_search.entry import run_action
from pmd.solvers.horizon.presolve.plant_arrays import PlantArrays
from pmd.solvers.horizon.scoring import Scoring
from pmd.solvers.horizon.swarm.objective import weighted_objective
from pmd.solvers.horizon.swarm.particle import InnerSearch
from pmd.solvers.horizon.swarm.passes import brought_forward, filled
from pmd.solvers.horizon.tuning import Tuning
from pmd.solvers.request import Request
from pmd.solvers.runtime import background
from pmd.translate import translate
from tests.horizon_plants import random_horizon
from tests.plants import random_plant


@pytest.fixture
def demo(pmd, tmp_path):
    pmd("init", tmp_path / "demo", "--weeks", 2)
    return load_plant(tmp_path / "demo", settings=load_settings(tmp_path / "demo"))


def test_the_interpreted_passes_give_the_compiled_ones_plan(demo):
    problem, plans = translate(demo).problem, []
    objective = weighted_objective(Scoring(problem, Preferences()))
    for run in None, run_action.interpreted:
        inner = InnerSearch(PlantArrays(problem), objective, Tuning(), run)
        plans.append(brought_forward(inner, filled(inner, Plan.empty(problem), bool), bool))
    assert plans[0].units.any()
    assert np.array_equal(plans[0].lots, plans[1].lots)
    assert np.array_equal(plans[0].shipments, plans[1].shipments)


def test_the_demo_gets_a_verified_plan_that_says_what_it_is(demo, monkeypatch):
    searched = plan_plant(demo, Settings(solver={"iterations": 5}))
    monkeypatch.setattr(background, "stands_in", lambda warm_up: True)
    quick = plan_plant(demo, Settings())
    assert background.NOTE in quick.input_issues["message"].tolist()
    assert 0.95 * searched.value < quick.value and searched.value <= quick.bound < quick.book
    assert plan_plant(demo, Settings(), previous=searched).value >= searched.value


@pytest.mark.parametrize("make", [random_horizon, random_plant])
def test_a_small_plant_gets_its_optimum(make, monkeypatch):
    plants = [plant for plant in map(make, range(8)) if plant.released.empty]
    best = [plan_plant(plant, Settings(solver={"name": "exact"})).value for plant in plants]
    monkeypatch.setattr(background, "stands_in", lambda warm_up: True)
    assert len(plants) > 2
    assert [plan_plant(plant, Settings()).value for plant in plants] == pytest.approx(best)


def test_promises_that_no_longer_fit_wait_for_the_search(demo):
    problem = translate(demo).problem
    unfit = Plan.empty(problem)
    unfit.shipments[:, -1] = problem.line_quantity
    assert (
        stand_in.solve(Request(problem, Settings().solver, preferences=Preferences(unfit))) is None
    )
