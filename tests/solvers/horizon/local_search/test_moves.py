"""After each move, and after its undo, the running totals equal a full evaluation."""

from dataclasses import replace

import numpy as np
import pytest

from pmd.model import Plan, Preferences
from pmd.model.capacity import machine_load
from pmd.model.feasibility import faults
from pmd.model.netting import without_spare_lots
from pmd.model.stock import stock_flows
from pmd.model.value import value_of
from pmd.solvers.horizon.local_search import annealing, entry
from pmd.solvers.horizon.presolve.plant_arrays import PlantArrays
from pmd.solvers.horizon.scoring import Scoring
from pmd.solvers.horizon.swarm.objective import weighted_objective
from pmd.solvers.horizon.swarm.particle import InnerSearch, Position
from pmd.solvers.horizon.tuning import Tuning
from pmd.translate import translate
from tests.horizon_plants import random_horizon

MOVES = ["RESCHEDULE", "COMPLETE", "SWAP", "CHANGE_MACHINE", "CHANGE_DAY", "DISSOLVE", "DROP"]


@pytest.fixture(scope="module")
def problems(generated):
    plants = [generated("cell"), *(random_horizon(seed, days=3) for seed in range(25))]
    return [translate(plant, "throughput").problem for plant in plants]


def overloaded_search(problem):
    """Every line ships whole on the last day, whatever that takes, and is promised so."""
    start = Plan.empty(problem)
    start.shipments[:, -1] = problem.line_quantity * (problem.line_margin > 0)
    scoring = Scoring(problem, Preferences(start, promise_cost=0.1), lot_change_cost=0.2)
    inner = InnerSearch(PlantArrays(problem), weighted_objective(scoring), Tuning())
    cooling = inner.start(Position(start), seed=1)
    cooling.penalties.raise_walls(1.0, 0.0)
    return cooling.search


def assert_totals_hold(search):
    plant, state, schedule = search.plant, search.state, search.schedule()
    problem, machine_days = plant.problem, plant.problem.capacity.size
    flows = stock_flows(problem, schedule)
    stock = problem.as_floats(flows.stock - flows.bought.cumsum(axis=1))
    stock /= plant.item_grid.step[:, None]
    assert np.allclose(state.stock, stock.ravel())

    excess = search.resources["excess"]
    load = problem.as_floats(machine_load(problem, schedule)) / plant.machine_grid.step[:, None]
    assert np.allclose(excess[:machine_days], (load - plant.machine_grid.capacity).ravel())
    assert np.allclose(excess[machine_days:], -stock[plant.checkpoint_item, plant.checkpoint_day])
    listed = state.overloaded[: search.totals["overloaded_count"]]
    assert sorted(listed) == np.flatnonzero(excess > 0).tolist()

    assert search.totals["value"] == pytest.approx(value_of(problem, schedule), abs=1e-3)
    assert np.array_equal(state.lines["shipped"], schedule.units[plant.line_order])
    broken = {fault.rule for fault in faults(problem, schedule)}
    assert broken <= ({"capacity", "stock"} if len(listed) else set())
    if not broken:
        assert without_spare_lots(problem, schedule) is schedule


def subjects_of(move, search):
    if move == "RELIEVE":
        return search.state.overloaded[: search.totals["overloaded_count"]].copy()
    is_of_lines = move in ("RESCHEDULE", "COMPLETE", "SWAP")
    return np.arange(len(search.state.lines)) if is_of_lines else search.state.made_items


@pytest.mark.parametrize("move", [*MOVES, "RELIEVE"])
def test_a_move_and_its_undo_keep_the_totals(problems, move):
    made = 0
    for problem in problems:
        search = overloaded_search(problem)
        search.act(entry.ANNEAL, work=300)
        for subject in np.tile(subjects_of(move, search), 4):
            before = search.schedule()
            if search.act(entry.MOVE, np.array([getattr(annealing, move), subject])):
                assert_totals_hold(search)
                made += search.totals["journal_length"] > 0
            search.act(entry.UNDO)
            after = search.schedule()
            assert all(np.array_equal(vars(before)[key], vars(after)[key]) for key in vars(after))
            assert search.totals["gain"] == pytest.approx(0, abs=1e-6)
            assert search.totals["wall_cost"] == pytest.approx(0, abs=1e-6)
        assert_totals_hold(search)
    assert made >= 3


def test_every_move_has_that_test():
    assert sorted(getattr(annealing, move) for move in [*MOVES, "RELIEVE"]) == [*annealing.MOVES]


@pytest.mark.parametrize("action", ["ANNEAL", "FILL", "SHIP_SOONER", "BUILD_SOONER"])
def test_many_moves_keep_the_totals(problems, action):
    for problem in problems:
        search = overloaded_search(problem)
        search.totals["temperature"] = search.totals["unit"]
        search.act(entry.ANNEAL, work=5000)
        subjects = subjects_of("DROP" if action == "BUILD_SOONER" else "SWAP", search)
        search.act(getattr(entry, action), subjects.astype(np.int64), 20_000)
        assert_totals_hold(search)


def test_a_shortage_longer_than_the_journal_is_covered(problems):
    problem = replace(problems[0], line_quantity=problems[0].line_quantity * 10**6)
    assert_totals_hold(overloaded_search(problem))
