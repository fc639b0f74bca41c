"""The solvers and their bound, against brute force on tiny plants of several days and levels."""

import numpy as np
import pytest

from pmd.domain.errors import InputError
from pmd.model.value import value_by_tier
from pmd.planning.solving import plan_plant, result_of, solution_of, translate
from pmd.settings import Settings
from pmd.settings.solver import SolverSettings
from pmd.solvers.dispatch import ONE_DAY, solver_for
from tests.horizon_plants import horizon_plant
from tests.solutions import random_horizon_case


def settings_of(solver):
    limit = {"iterations": 2} if solver == "swarm" else {"time_limit": 60}
    return Settings(solver=SolverSettings(name=solver, threads=1, **limit))


# Of longer plants, these are the ones that brute force gets through in about a second.
LONGER = {4: (101, 104, 105, 107, 110, 111), 5: (104, 108, 111), 6: (101, 104, 107, 108)}
CASES = [(seed, None) for seed in range(9)] + [(x, days) for days in LONGER for x in LONGER[days]]


@pytest.mark.parametrize(("seed", "days"), CASES)
def test_the_optimum_is_found_and_bounded(seed, days):
    plant, plans = random_horizon_case(seed, days)
    if not plans:
        with pytest.raises(InputError, match="released lots"):
            plan_plant(plant, settings_of("auto"))
        return
    translation = translate(plant)
    values = np.array([plan.value_by_tier for plan in plans], float)
    best = max(map(tuple, values))
    for solver in "auto", "exact", "swarm":
        solution = solution_of(translation, settings_of(solver), None, None, None)
        found = value_by_tier(translation.problem, solution.plan)
        granted_alike = np.isclose(values[:, :-1], found[:-1]).all(axis=1)
        assert solution.bound >= values[granted_alike].sum(axis=1).max() - 1e-6, solver
        if solver != "swarm" or solution.stop_reason == "optimal":
            assert (found, solution.stop_reason) == (pytest.approx(best), "optimal"), solver
    assert result_of(translation, solution, Settings()).value == pytest.approx(sum(found))


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"released": "item,step,machine,lots\nW,1,M1,11"}, "the 10 minutes of machine 'M1'"),
        (
            {
                "items": "item,margin,on_hand\nA,10,\nW,,\nwire,,1/3",
                "bom": "parent,component,quantity\nA,W,1\nW,wire,1",
                "released": "item,step,machine,lots\nW,1,M1,1",
            },
            "the 0.3333333333 available of material 'wire'",
        ),
    ],
)
@pytest.mark.parametrize("days", [1, 2])
def test_released_lots_that_do_not_fit_are_refused(tables, words, days):
    with pytest.raises(InputError, match=words):
        plan_plant(horizon_plant({"M1": [10] * days}, **tables), settings_of("auto"))


def test_the_papers_algorithms_say_what_they_cannot_model():
    plant = horizon_plant(routings="item,step,machine,minutes_per_lot,setup_minutes\nW,1,M1,1,2")
    with pytest.raises(InputError, match=r"honour several days.*\n.*honour setups"):
        plan_plant(plant, settings_of("paper"))


def test_one_day_of_two_levels_in_the_item_layout_takes_the_one_day_search():
    plant = horizon_plant(
        {"M1": [10]},
        items="item,margin,on_hand,lot_size\nA,10,1.5,\nW,3,,2\nwire,,3,\nplug,1,4,",
        bom="parent,component,quantity\nA,W,1\nA,plug,1\nW,wire,0.5",
        orders="order_id,product,quantity\nS1,A,9\nS2,W,9\nS3,plug,9",
        receipts="item,date,quantity\nplug,0,1",
    )
    assert solver_for(translate(plant).problem, "auto") is ONE_DAY
    result = plan_plant(plant, settings_of("auto"))
    assert (result.value, result.promises["planned"].tolist()) == (63, [6, 1, 0])
