"""One run of the inner search, paced by an amount of work or by the clock."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pmd.model import Floats
from pmd.solvers.one_day.local_search.compiling import compiled_search
from pmd.solvers.one_day.local_search.kernel.phases import ANNEAL, POLISH, REPAIR, START
from pmd.solvers.one_day.local_search.kernel.records import State
from pmd.solvers.runtime.budget import WORK_PER_SECOND

SLICE_WORK = 4e6  # between looks at the clock
LONGEST_FINISH = 4e7  # work, for repair and for polish each


class Position(NamedTuple):
    """A plan in the kernel's terms, with the prices that go with it. It need not be feasible."""

    units: Floats
    lots: Floats
    prices: Floats
    score: float = -math.inf


class RunLimit(NamedTuple):
    work: float
    deadline: float
    is_stopping: Callable[[], bool]


def start_from(
    state: State, position: Position, leader: Position, allowed: Floats | float = math.inf
) -> None:
    """Start from a position, with the mix cut to the `allowed` lots of each part.

    The leader's score is the one to beat. Repair falls back on its lots, which fit and which
    cover the earlier tiers.
    """
    state.items["units"], state.options["lots"] = position.units, position.lots
    state.resources["price"] = position.prices
    state.options["kept_lots"], state.parts["allowed"] = leader.lots, allowed
    state.tally["target"] = leader.score
    compiled_search()(state, START, 0.0, 0.0, 0.0)


def open_tier(state: State, tier: int) -> None:
    """Let the search change this tier's items alone; with -1, only the choice of machines."""
    items = np.arange(*state.tiers[tier].item()) if tier >= 0 else np.arange(0)
    state.open_items[: len(items)] = items
    tally = state.tally[0]
    tally["tier"], tally["item_count"], tally["active_item_share"] = tier, len(items), 0.0


def anneal(state: State, limit: RunLimit, progress: float = 0.0) -> None:
    """Anneal from this point of the schedule to its end, then repair and polish."""
    run_phase = compiled_search()
    began, done = time.monotonic(), 0.0
    while progress < 1 and not limit.is_stopping():
        rest = limit.work - done
        if math.isfinite(limit.deadline):
            now = time.monotonic()
            speed = (done + 1e5) / (now - began + 1e5 / WORK_PER_SECOND)
            left = speed * (limit.deadline - now)
            rest = min(rest, left - 3 * _finish_work(state, done + left))
        if rest <= 0:
            break
        work = min(rest, SLICE_WORK, 5e5 + done)
        end = 1.0 if work == rest else progress + (1 - progress) * work / rest
        run_phase(state, ANNEAL, progress, end, work)
        progress, done = end, done + work
    finish = _finish_work(state, 0.0 if limit.is_stopping() else done)
    run_phase(state, REPAIR, 1.0, 1.0, finish)
    run_phase(state, POLISH, 1.0, 1.0, finish)


def has_feasible_plan(state: State) -> bool:
    return bool(state.tally[0]["kept_score"] > -math.inf)


def best_feasible(state: State) -> Position | None:
    """The best feasible plan of the run."""
    if not has_feasible_plan(state):
        return None
    arrays = state.items["kept_units"], state.options["kept_lots"], state.resources["price"]
    units, lots, prices = (array.copy() for array in arrays)
    return Position(units, lots, prices, float(state.tally[0]["kept_score"]))


def _finish_work(state: State, work: float) -> float:
    return min(LONGEST_FINISH, 2e4 + float(state.settings[0]["finish_share"]) * max(0.0, work))
