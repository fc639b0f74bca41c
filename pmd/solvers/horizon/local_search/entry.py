"""The one compiled function that Python calls."""

from collections.abc import Callable
from typing import cast

import numpy as np

from pmd.model.arrays import Counts
from pmd.solvers.horizon.local_search.annealing import anneal, make_move
from pmd.solvers.horizon.local_search.changes import begin_move, undo
from pmd.solvers.horizon.local_search.passes import build_sooner, fill_line, ship_sooner, take_in
from pmd.solvers.horizon.local_search.prices import price_pieces
from pmd.solvers.horizon.local_search.records import STATE
from pmd.solvers.runtime.entry_point import EntryPoint

TAKE_IN, PRICE, ANNEAL, FILL, SHIP_SOONER, BUILD_SOONER, MOVE, UNDO = range(8)

Run = Callable[[Counts, int, Counts, float], int]
state_at = STATE.at


@EntryPoint
def run_action(table: Counts, action: int, subjects: Counts, work: float) -> int:
    """A pass returns how many of its subjects it got through within the work."""
    state = state_at(table)
    totals = state.totals[0]
    if action == TAKE_IN:
        take_in(state)
    elif action == PRICE:
        price_pieces(state)
    elif action == ANNEAL:
        anneal(state, work)
    elif action == MOVE:
        begin_move(totals)
        return int(make_move(state, subjects[0], subjects[1], -np.inf))
    elif action == UNDO:
        undo(state, 0)
    else:
        end = totals.work + work
        for position in range(len(subjects)):
            if totals.work > end:
                return position
            totals.work += totals.days
            if action == FILL:
                fill_line(state, subjects[position])
            elif action == SHIP_SOONER:
                ship_sooner(state, subjects[position])
            else:
                build_sooner(state, subjects[position])
    return len(subjects)


def compiled(notify: Callable[[str], None] | None = None) -> Run:
    """Load the search from the cache, or else compile it and say so."""
    example = np.zeros(1, np.int64), 0, np.zeros(1, np.int64), 0.0
    message = "Compiling the search for this machine. This takes about a minute, once."
    return cast(Run, run_action.load(example, message, notify))
