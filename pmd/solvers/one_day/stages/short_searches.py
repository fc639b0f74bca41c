"""Quick ways through many tiers, which could not each have a swarm."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from pmd.model import Floats
from pmd.solvers.one_day.local_search.annealing import (
    RunLimit,
    anneal,
    best_feasible,
    has_feasible_plan,
    open_tier,
    start_from,
)
from pmd.solvers.one_day.local_search.search import LocalSearch
from pmd.solvers.one_day.presolve.presolved import Candidate, Stage
from pmd.solvers.runtime.budget import Budget

_NO_TIER = Stage(-1, np.zeros(0))


def serve_in_full(
    local_search: LocalSearch,
    tier: int,
    near: Candidate,
    budget: Budget,
    is_stopping: Callable[[], bool],
) -> Candidate | None:
    """A candidate that gives the tiers up to this one all they can get, if its lots fit."""
    presolved = local_search.presolved
    position = local_search.position(
        presolved.most_units * (presolved.demand.tier <= tier), near.lots
    )
    state = local_search.new_state(_NO_TIER, local_search.new_seed())
    start_from(state, position, position)
    work = math.inf if budget.is_timed else budget.work(presolved.size)
    anneal(
        state, RunLimit(work, budget.deadline, lambda: has_feasible_plan(state) or is_stopping())
    )
    found = best_feasible(state)
    return local_search.candidate(found) if found else None


def serve_in_turn(
    local_search: LocalSearch,
    tiers: Sequence[int],
    candidate: Candidate,
    resource_prices: Floats,
    budget: Budget,
    is_stopping: Callable[[], bool],
) -> Candidate:
    """Give each tier one short run, each going on from where the last one ended."""
    short, seed = local_search.tuning.short, local_search.new_seed()
    state = local_search.new_state(
        _NO_TIER, seed, cold=short.cold, firm=short.firm, hard=short.hard
    )
    least = 0.1 * state.tally[0]["step_value"] / state.resources["lot"]
    prices = np.pad(resource_prices, (0, len(least) - len(resource_prices)))
    position = local_search.position(candidate.units, candidate.lots)._replace(
        prices=short.price_share * (prices + least)
    )
    start_from(state, position, position)
    turns = [-1] * math.ceil(len(tiers) / 10) + list(tiers)  # The first only move lots.
    work = math.inf if budget.is_timed else budget.work(local_search.presolved.size) / len(turns)
    for number, tier in enumerate(turns):
        if budget.is_spent or is_stopping() or not has_feasible_plan(state):
            break
        open_tier(state, tier)
        deadline = budget.share(1 / (len(turns) - number)).deadline
        anneal(
            state, RunLimit(work, deadline, is_stopping), local_search.settings["penalties_from"]
        )
    found = best_feasible(state)
    return local_search.candidate(found) if found else candidate
