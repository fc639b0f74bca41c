"""The solvers against brute force on tiny random plants, and against each rule worked by hand."""

import pytest

from pmd.domain.errors import InputError
from pmd.planning.solving import plan_plant, result_of, solution_of
from pmd.settings import Settings
from pmd.translate import translate
from tests.brute_force import throughput_by_tier, throughputs_by_tier
from tests.plants import make_plant
from tests.solutions import random_case

SOLVERS = ["auto", "swarm", "exact"]


def settings_for(solver, policy="tiers"):
    return Settings(solver={"name": solver, "policy": policy, "iterations": 5, "threads": 1})


def check_against_brute_force(seed, solver, policy="tiers"):
    translation, feasible = random_case(seed)
    plant, settings = translation.plant, settings_for(solver, policy)
    if policy != "tiers":
        translation = translate(plant, policy)
    if not feasible:
        with pytest.raises(InputError, match="released lots"):
            solution_of(translation, settings, None, None, None)
        return
    solution = solution_of(translation, settings, None, None, None)
    result = result_of(translation, solution, settings)
    assert tuple(result.plan_orders["planned"]) in feasible
    assert "search" not in set(result.plan_orders["limited_by"])

    values = throughputs_by_tier(plant, feasible, policy)
    found = throughput_by_tier(plant, solution.plan.units, policy)
    granted = [value for value in values if value[:-1] == found[:-1]]
    assert solution.bound >= max(map(sum, granted)) - 1e-6
    if solver != "swarm":
        assert result.stop_reason == "optimal"
    if result.stop_reason == "optimal":
        assert found == max(values)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("seed", range(18))
def test_plans_are_feasible_bounds_hold_and_proofs_are_true(seed, solver):
    check_against_brute_force(seed, solver)


@pytest.mark.parametrize("seed", [3, 6, 8, 14])
def test_the_throughput_policy_ignores_the_tiers(seed):
    assert random_case(seed)[0].problem.tier_count > 1
    check_against_brute_force(seed, "auto", "throughput")


ONE_EACH = {
    "bom": "product,part,quantity\nA,W,1\nB,W,1",
    "orders": "order_id,product,quantity\nSO1,A,8",
}
ROUTINGS = "part,step,machine,minutes_per_lot\n"
RULES = {
    "a shared part goes to what earns most": ({}, [10, 4], {"M1": 32}),
    "lots are whole": ({**ONE_EACH, "parts": "part,lot_size\nW,5"}, [8], {"M1": 2}),
    "decimals are exact": (
        {**ONE_EACH, "routings": ROUTINGS + "W,1,M1,0.1", "capacity": "machine,minutes\nM1,0.7"},
        [7],
        {"M1": 7},
    ),
    "finished stock goes first": (
        {**ONE_EACH, "products": "product,margin,on_hand\nA,10,3\nB,6,0"},
        [8],
        {"M1": 5},
    ),
    "a bought part has only its stock": (
        {
            **ONE_EACH,
            "parts": "part,lot_size,on_hand\nW,1,0\nplug,1,5",
            "bom": "product,part,quantity\nA,W,1\nA,plug,2",
        },
        [2],
        {"M1": 2},
    ),
    "a product with no bill of materials has only its stock": (
        {
            "products": "product,margin,on_hand\nA,10,0\nB,6,2",
            "bom": "product,part,quantity\nA,W,1",
        },
        [10, 2],
        {"M1": 10},
    ),
    "a machine that is down runs nothing": (
        {
            **ONE_EACH,
            "routings": ROUTINGS + "W,1,M1,1\nW,1,M2,3",
            "capacity": "machine,minutes\nM1,0\nM2,480",
        },
        [8],
        {"M2": 8},
    ),
    "every lot passes every step, on any of its machines": (
        {
            **ONE_EACH,
            "routings": ROUTINGS + "W,1,C1,10\nW,1,C2,10\nW,2,P1,5",
            "capacity": "machine,minutes\nC1,45\nC2,25\nP1,60",
        },
        [6],
        {"C1": 4, "C2": 2, "P1": 6},
    ),
    "material runs out": (
        {
            **ONE_EACH,
            "materials": "material,available\nwire,10",
            "part_materials": "part,material,quantity\nW,wire,1.5",
        },
        [6],
        {"M1": 6},
    ),
    "orders of millions": (
        {
            "orders": "order_id,product,quantity\nSO1,A,1000000\nSO2,B,5000000",
            "routings": ROUTINGS + "W,1,M1,0.00001",
        },
        [1_000_000, 466_666],
        {"M1": 3_399_998},
    ),
    "a later tier moves an earlier tier's lots": (
        {
            "parts": "part,lot_size\nV,1\nW,1",
            "bom": "product,part,quantity\nA,W,1\nB,V,1",
            "routings": ROUTINGS + "W,1,M1,1\nW,1,M2,2\nV,1,M1,1",
            "capacity": "machine,minutes\nM1,4\nM2,8",
            "orders": "order_id,product,quantity,priority\nSO1,A,4,1\nSO2,B,4,2",
        },
        [4, 4],
        {"M1": 4, "M2": 4},
    ),
    "released lots stay, and count once": (
        {"released": "part,step,machine,lots\nW,1,M1,33"},
        [10, 4],
        {"M1": 33},
    ),
}


@pytest.mark.parametrize("solver", ["auto", "swarm"])
@pytest.mark.parametrize("rule", RULES)
def test_a_rule_worked_by_hand(rule, solver):
    tables, units, lots = RULES[rule]
    result = plan_plant(make_plant(**tables), settings_for(solver))
    assert result.plan_orders["planned"].tolist() == units
    assert result.plan_lots.groupby("machine")["lots"].sum().to_dict() == lots
