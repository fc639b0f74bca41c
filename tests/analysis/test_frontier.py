"""The frontier, and the one point of it that `pmd plan --give-up` picks."""

import json
import random

import pytest

from pmd.analysis.frontier.points import trace_frontier
from pmd.analysis.jobs.job import LocalRunner, run_job
from pmd.planning.merit import earned, earned_by_tier, full_lines
from pmd.planning.satisfaction.trade import solve_for_satisfaction
from pmd.settings import Settings
from pmd.translate import translate
from tests.brute_force import feasible_units, throughput_by_tier
from tests.plants import make_plant, random_plant, write_plant

# A earns 10 a minute and cannot be filled. Filling D costs 18; B and C share a lot, and together
# cost 27. So (102, 1) lies below the line from (120, 0) to (93, 2), where no bonus can find it.
HOLLOW = {
    "products": "product,margin\nA,10\nB,2\nC,1\nD,2\n",
    "parts": "part,lot_size\nW,1\nV,2\n",
    "bom": "product,part,quantity\nA,W,1\nB,V,1\nC,V,1\nD,W,2\n",
    "routings": "part,step,machine,minutes_per_lot\nW,1,M1,1\nV,1,M1,3\n",
    "orders": "order_id,product,quantity\nSO1,A,13\nSO2,B,1\nSO3,C,1\nSO4,D,1\n",
    "capacity": "machine,minutes\nM1,12\n",
}
POINTS = [(120, 0), (102, 1), (93, 2), (75, 3)]
SWARM = {"name": "swarm", "iterations": 10}


def true_frontier(plant, policy):
    """Of the plans that give every tier but the last its most."""
    quantities = plant.orders["quantity"].tolist()
    plans = [
        (throughput_by_tier(plant, units, policy), sum(map(int.__eq__, units, quantities)))
        for units in feasible_units(plant)
    ]
    promised = max(earned[:-1] for earned, _ in plans)
    pairs = {(sum(earned), lines) for earned, lines in plans if earned[:-1] == promised}
    beaten = {x for x in pairs for y in pairs - {x} if y[0] >= x[0] and y[1] >= x[1]}
    return [(float(earned), lines) for earned, lines in sorted(pairs - beaten, reverse=True)]


def crowded_plant(seed):
    """Small lines of unlike margins on one full machine, so that there is much to trade."""
    rng = random.Random(seed)
    products = [
        (f"P{n}", rng.randint(1, 30), rng.randint(1, 4), rng.choice("VW")) for n in range(5)
    ]
    return make_plant(
        products="product,margin\n" + "".join(f"{p},{m}\n" for p, m, _, _ in products),
        parts=f"part,lot_size\nW,1\nV,{rng.randint(2, 5)}\n",
        bom="product,part,quantity\n" + "".join(f"{p},{x},{n}\n" for p, _, n, x in products),
        routings="part,step,machine,minutes_per_lot\nW,1,M1,1\nV,1,M1,3\n",
        orders="order_id,product,quantity,priority\n"
        + "".join(
            f"SO{n},P{n},{quantity},{'1' * (n == seed % 10)}\n"
            for n, quantity in enumerate([1, 1, 2, 3, 9])
        ),
        capacity=f"machine,minutes\nM1,{rng.randint(8, 16)}\n",
    )


def traced(plant, effort=8, runner=None, **solver):
    settings = Settings(solver=solver)
    problem = translate(plant, settings.solver.policy).problem
    return trace_frontier(runner or LocalRunner(), problem, settings, None, effort)


def pairs_of(frontier):
    return [(point.value, point.full_lines) for point in frontier.points]


def satisfied(plant, percent, **solver):
    settings = Settings(solver=solver, satisfaction={"give_up_percent": percent})
    problem = translate(plant).problem
    return problem, solve_for_satisfaction(problem, settings)


def test_a_point_in_a_hollow_is_found():
    frontier = traced(make_plant(**HOLLOW))
    assert pairs_of(frontier) == POINTS
    assert [point.solution.bound for point in frontier.points] == [120] * 4
    assert [point.solution.stop_reason for point in frontier.points] == ["optimal"] + 3 * [
        "settled"
    ]


def test_the_frontier_equals_brute_force():
    plants = [*map(crowded_plant, range(14)), *map(random_plant, range(6))]
    trades = 0
    for plant in filter(feasible_units, plants):
        frontier = traced(plant, iterations=20)
        assert pairs_of(frontier) == true_frontier(plant, "tiers")
        assert frontier.is_complete
        assert all(point.proven for point in frontier.points)
        trades += len(frontier.points) > 1
    assert trades >= 4


def test_a_sweep_claims_no_proof_and_keeps_to_its_effort():
    jobs = []
    runner = LocalRunner(lambda job: jobs.append(job) or run_job(job))
    frontier = traced(make_plant(**HOLLOW), effort=5, runner=runner, **SWARM)
    assert len(jobs) == 5
    assert {POINTS[0], POINTS[-1]} <= set(pairs_of(frontier)) <= set(POINTS)
    assert not frontier.is_complete
    assert not any(point.proven for point in frontier.points[1:])


def test_a_bonus_never_trades_an_earlier_tier():
    orders = "order_id,product,quantity,priority\nSO1,A,13,1\nSO2,B,1,1\nSO3,C,1,1\nSO4,D,1,2\n"
    plant = make_plant(**HOLLOW | {"orders": orders})
    assert pairs_of(traced(plant, effort=3, **SWARM)) == [(120, 0)]
    problem, solution = satisfied(plant, 50, **SWARM)
    assert earned_by_tier(problem, solution.plan) == (120, 0)


@pytest.mark.parametrize(("percent", "point"), [(14.9, 0), (15, 1), (22.5, 2), (100, 3)])
def test_giving_up_picks_the_fullest_point_within_the_share(percent, point):
    plant = make_plant(**HOLLOW)
    problem, solution = satisfied(plant, percent, iterations=20)
    assert (earned(problem, solution.plan), full_lines(problem, solution.plan)) == POINTS[point]
    assert solution.bound == 120


@pytest.mark.parametrize("seed", range(6))
def test_the_swarm_keeps_within_the_share(seed):
    plant = crowded_plant(seed)
    (best, fewest), *_ = true_frontier(plant, "tiers")
    problem, solution = satisfied(plant, 10, name="swarm", iterations=25)
    assert earned(problem, solution.plan) >= 0.9 * best
    assert solution.bound >= best
    assert full_lines(problem, solution.plan) >= fewest


def test_replans_do_not_give_up_the_share_again_and_again(pmd, tmp_path):
    write_plant(tmp_path, **HOLLOW, settings="[satisfaction]\ngive_up_percent = 16\n")
    rows = [json.loads(pmd("plan", tmp_path, "--direct", "--json").stdout) for _ in range(2)]
    assert [row["throughput"] for row in rows] == [102, 102]


def test_each_point_is_a_run_and_none_is_the_latest_plan(pmd, query, tmp_path):
    write_plant(tmp_path, **HOLLOW)
    done = pmd("frontier", tmp_path, "--direct", "--give-up", "20")
    database = tmp_path / "plans.duckdb"
    assert "2 102.00 15.00% 1 of 4 yes" in " ".join(done.stdout.split())
    assert "leads to point 2" in done.stdout
    assert query(database, "FROM latest_runs") == []
    own = "SELECT runs.throughput, full_lines FROM runs JOIN frontier USING (run_id) WHERE chosen"
    assert query(database, own + " ORDER BY point") == POINTS
    assert query(database, "SELECT point FROM latest_frontier WHERE chosen") == [(2,)]


def test_an_empty_order_book_has_one_point(pmd, tmp_path):
    write_plant(tmp_path, orders="order_id,product,quantity\n")
    [row] = json.loads(pmd("frontier", tmp_path, "--direct", "--json").stdout)
    assert (row["throughput"], row["full_lines"], row["trigger"]) == (0, 0, "frontier")


@pytest.mark.parametrize("command", ["frontier", "plan"])
def test_the_papers_algorithms_are_refused_by_name(pmd, tmp_path, command):
    done = pmd(command, write_plant(tmp_path), "--direct", "--solver", "paper", "--give-up", "2")
    assert done.status == 2
    assert "paper cannot count full order lines" in done.stderr
