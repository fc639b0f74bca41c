"""After each move, and after its undo, the running totals equal a full evaluation."""

from dataclasses import replace

import numba
import numpy as np
import pytest

from pmd.solvers.one_day.day_problem import DayPlan, DayPreferences
from pmd.solvers.one_day.local_search.annealing import start_from
from pmd.solvers.one_day.local_search.compiling import compiled_search
from pmd.solvers.one_day.local_search.kernel import phases
from pmd.solvers.one_day.local_search.kernel.journal import return_to_kept
from pmd.solvers.one_day.local_search.kernel.metropolis import (
    PASS_PIECES,
    RESIZE,
    SAVE_LOT,
    SHIFT,
    TRADE,
)
from pmd.solvers.one_day.local_search.kernel.moves.pass_pieces import try_passing_pieces
from pmd.solvers.one_day.local_search.kernel.moves.picks import pick_busy_option, pick_item
from pmd.solvers.one_day.local_search.kernel.moves.remix import remix
from pmd.solvers.one_day.local_search.kernel.moves.resize import try_resize
from pmd.solvers.one_day.local_search.kernel.moves.save_lot import try_saving_lot
from pmd.solvers.one_day.local_search.kernel.moves.shift import try_shift
from pmd.solvers.one_day.local_search.kernel.moves.trade import try_trade
from pmd.solvers.one_day.local_search.search import LocalSearch
from pmd.solvers.one_day.presolve.presolved import Presolved, Stage
from pmd.solvers.one_day.search_settings import TUNED
from pmd.solvers.one_day.top_up import top_up
from pmd.solvers.runtime.jit import OPTIONS
from pmd.solvers.runtime.randomness import between
from tests.solutions import day_problem

REMIX, RETURN_TO_KEPT = -1, -2
MOVES = {"shift": SHIFT, "resize": RESIZE, "save a lot": SAVE_LOT, "pass pieces": PASS_PIECES}
CASES = [(name, wishes) for name in MOVES for wishes in ("fresh", "replan")] + [("trade", "fresh")]
MOVES["trade"] = TRADE


@numba.njit(**OPTIONS)  # Not cached, since Numba would miss a change to the moves.
def make_move(state, kind, threshold):
    if kind == SHIFT:
        try_shift(state, pick_busy_option(state), threshold)
    elif kind == RESIZE:
        try_resize(state, pick_item(state), 0.0, threshold)
    elif kind == SAVE_LOT:
        try_saving_lot(state, between(state.tally[0], 0, len(state.parts)), threshold)
    elif kind == PASS_PIECES:
        try_passing_pieces(state, pick_item(state), threshold)
    elif kind == TRADE:
        try_trade(state)
    elif kind == REMIX:
        remix(state, 3e5)
    else:
        return_to_kept(state)


@pytest.fixture(scope="module")
def new_state(generated):
    """The second of two tiers, with stock, minimums, own margins and a bought part."""
    problem, rng = day_problem(generated("shop")), np.random.default_rng(1)
    lines, options = len(problem.line_product), problem.option_start[problem.step_start[-2]]
    stock = rng.integers(0, 300, len(problem.part_stock)).astype(object) * problem.scale
    problem = replace(
        problem,
        line_tier=(rng.random(lines) < 0.5).astype(np.int64),
        line_minimum=np.where(rng.random(lines) < 0.2, problem.line_quantity // 2, 0),
        line_margin=problem.line_margin + rng.integers(0, 3, lines),
        product_stock=rng.integers(0, 30, len(problem.product_stock)),
        part_stock=stock,
        step_start=np.minimum(problem.step_start, problem.step_start[-2]),
        option_start=problem.option_start[: problem.step_start[-2] + 1],
        option_resource=problem.option_resource[:options],
        option_usage=problem.option_usage[:options],
        option_released=problem.option_released[:options],
    )
    # Part of the plant, so that moves both ways can fit.
    smaller = replace(problem, resource_capacity=problem.resource_capacity * 2 // 3)
    nothing = DayPlan(np.zeros(lines, np.int64), np.zeros(options, np.int64))
    plan = top_up(replace(smaller, line_tier=0 * problem.line_tier), nothing)
    wishes = {
        "fresh": DayPreferences(),
        "replan": DayPreferences(plan, 0.2, 1, 5.0, promise_cost=0.5),
    }

    def new(name):
        presolved = Presolved(problem, wishes[name])
        candidate, search = presolved.candidate_of(plan), LocalSearch(presolved, 1, TUNED)
        stage = Stage(1, presolved.tier_values(candidate.units)[:1])
        state = search.new_state(stage, seed=1, chain_share=0.8)
        position = search.position(candidate.units, candidate.lots)
        start_from(state, position, position)
        assert state.tally["kept_score"] == pytest.approx(presolved.score(candidate, stage))
        return state

    return new


def evaluate(state):
    """The totals, from the items' units and the options' lots alone."""
    items, options, parts, resources = state.items, state.options, state.parts, state.resources
    values = []
    for item in items:
        slices = state.slices[item["first_slice"] : item["end_slice"]]
        promises = state.promises[item["first_promise"] : item["end_promise"]]
        filled = np.diff(np.minimum(slices["quantity"].cumsum(), item["units"]), prepend=0)
        bonus = state.tally["bonus"][0] * (item["units"] == item["full"])
        broken = promises["cost"] @ (item["units"] < promises["units"])
        values.append(filled @ slices["margin"] + bonus - broken)
    sold = np.bincount(items["product"], items["units"], len(state.products))
    unstocked = sold - state.products["stock"]
    pieces = state.bom["quantity"] * unstocked.clip(0)[state.bom["product"]]
    short = np.bincount(state.bom["part"], pieces, len(parts)) - parts["stock"]
    load = np.bincount(options["resource"], options["lots"] * options["usage"], len(resources))
    excess = load - resources["capacity"]
    slope = (resources["price"] + resources["stiffness"] * excess).clip(0)
    penalty = resources["penalty"] * (excess + 0.1 * resources["lot"]) * (excess > 0)
    added = options["lots"] - options["anchor"]
    changes = np.maximum(options["add_cost"] * added, -options["drop_cost"] * added)
    return {
        ("items", "value"): values,
        ("products", "unstocked"): unstocked,
        ("parts", "short"): short,
        ("parts", "made"): np.ceil(short / parts["lot_size"]).clip(0),
        ("resources", "excess"): excess,
        ("resources", "charge"): slope**2 / resources["stiffness"] / 2 + penalty,
        ("tally", "overloaded"): (excess > 0).sum(),
        ("tally", "score"): sum(values) - changes.sum(),
        ("tally", "journal_length"): 0,
    }


def assert_consistent(state):
    for (table, field), expected in evaluate(state).items():
        running = getattr(state, table)[field]
        np.testing.assert_allclose(running, expected, rtol=1e-10, atol=1e-6, err_msg=field)
    units, lots = state.items["units"], state.options["lots"]
    assert ((units == 0) | (units >= state.items["minimum"])).all()
    assert (units <= state.items["most"]).all() and (lots >= 0).all()
    needed = state.parts["made"][state.steps["part"]] + state.steps["owed"]
    assert (np.bincount(state.options["step"], lots) == needed).all()


def plan_in(state):
    return [*state.items["units"], *state.options["lots"]]


@pytest.mark.parametrize(("move", "wishes"), CASES)
def test_an_accepted_move_keeps_the_totals_true(new_state, move, wishes):
    state, changed = new_state(wishes), 0
    for _ in range(60):
        before = plan_in(state)
        make_move(state, MOVES[move], -1e12)
        if plan_in(state) != before:
            changed += 1
            assert_consistent(state)
    assert changed > 5
    make_move(state, RETURN_TO_KEPT, 0.0)
    assert_consistent(state)
    assert state.tally["overloaded"] == 0


@pytest.mark.parametrize(("move", "wishes"), CASES)
def test_an_undone_move_leaves_no_trace(new_state, move, wishes):
    state, undone = new_state(wishes), 0
    # No estimate turns a move down, and no move gains enough.
    state.tally["tolerance"] = state.tally["kept_score"] = np.inf
    before = plan_in(state)
    for _ in range(60):
        state.journal["amount"] = 0
        make_move(state, MOVES[move], 1e12)
        if state.journal["amount"].any():
            undone += 1
            assert_consistent(state)
        assert plan_in(state) == before
    assert undone > 5


def test_a_remix_adds_no_lot_and_keeps_the_totals_true(new_state):
    state = new_state("fresh")
    units, lots = state.items["units"].copy(), state.options["lots"].copy()
    make_move(state, REMIX, 0.0)
    assert_consistent(state)
    assert (state.items["units"] != units).any() and (state.options["lots"] <= lots).all()


@pytest.mark.parametrize("wishes", ["fresh", "replan"])
def test_each_phase_of_a_run_keeps_the_totals_true(new_state, wishes):
    state, run_phase = new_state(wishes), compiled_search()
    first = state.tally["score"][0]
    assert_consistent(state)
    run_phase(state, phases.ANNEAL, 0.0, 0.2, 1e6)
    assert_consistent(state)
    assert state.tally["overloaded"] > 0
    for phase in phases.ANNEAL, phases.REPAIR, phases.POLISH:
        run_phase(state, phase, 0.2, 1.0, 1e6)
        assert_consistent(state)
    assert state.tally["overloaded"] == 0
    assert state.tally["score"] > first
