"""What the annealing decides: setups, and whole numbers where the programme has fractions."""

import math
from typing import NamedTuple

from pmd.model.arrays import Counts, Floats
from pmd.solvers.horizon.mip.annealing.kernels.simplex import NO_LIMIT, set_bounds, solve
from pmd.solvers.horizon.mip.annealing.kernels.tableau import (
    DTYPES,
    Tableau,
    has_room,
    put,
    put_word,
    undo,
)
from pmd.solvers.runtime.by_reference import ByReference
from pmd.solvers.runtime.jit import inlined, kernel

WHOLE = 1e-5


class Choices(NamedTuple):
    """Quantities are in the tableau's scale. A column or row of -1 is absent.

    Kernels see the arrays by option and day as flat.
    """

    days: int
    items: Counts  # those with something to decide
    lead_days: Counts
    step_start: Counts
    option_start: Counts
    option_item: Counts
    option_machine: Counts
    machine_start: Counts
    machine_option: Counts
    bom_start: Counts
    bom_component: Counts
    use_start: Counts  # by item
    use_parent: Counts

    run: Counts  # by option and day: its column, if it takes a setup
    load: Counts  # the variable of its machine's minutes
    setup_minutes: Floats
    setup_cost: Floats  # by option

    least: Floats  # by column
    most: Floats
    unit: Floats  # by column: the size of a whole one

    whole_start: Counts  # by item
    whole_column: Counts  # in order of day
    whole_day: Counts

    moved: Counts  # room for the items of a move
    moved_day: Counts
    loose: Counts  # room for the columns that a move sets loose


CHOICES = ByReference("Choices", {f: DTYPES[kind] for f, kind in Choices.__annotations__.items()})


@inlined
def is_set_up(t: Tableau, c: Choices, option: int, day: int) -> bool:
    return bool(t.words[t.is_set_up + option * c.days + day])


@kernel
def set_up(t: Tableau, c: Choices, option: int, day: int, wanted: int) -> bool:
    """Make or drop a setup. False if that is impossible."""
    column = c.run[option * c.days + day]
    if column < 0 or t.words[t.is_set_up + option * c.days + day] == wanted:
        return True
    if not has_room(t, 8):
        return False
    sign, load = 2 * wanted - 1, c.load[option * c.days + day]
    put_word(t, t.is_set_up + option * c.days + day, wanted)
    put(t, t.objective, t.reals[t.objective] - sign * c.setup_cost[option])
    put(t, t.ceiling + column, wanted * c.most[column])
    minutes = t.reals[t.upper + load] - sign * c.setup_minutes[option * c.days + day]
    is_possible = set_bounds(t, load, -NO_LIMIT, minutes)
    return is_possible and set_bounds(t, column, c.least[column], wanted * c.most[column])


@kernel
def branch(t: Tableau, c: Choices, column: int, cutoff: float) -> int:
    """Round a fraction to its better side. 1 if it did, 0 if it is whole, -1 if neither fits."""
    unit = c.unit[column]
    count = t.reals[t.value + column] / unit
    below = math.floor(count + WHOLE)
    if count - below < WHOLE:
        return 0
    lower, upper = t.reals[t.lower + column], t.reals[t.upper + column]
    logged, far_is_up = t.counters[0].logged, count - below < 0.5
    reached = -NO_LIMIT
    # The far side first, since the last one tried need not be solved again.
    for attempt in range(3):
        if (attempt == 1) != far_is_up:
            fits = set_bounds(t, column, (below + 1) * unit, min(upper, (below + 1) * unit))
        else:
            fits = set_bounds(t, column, lower, below * unit)
        if fits and solve(t, max(cutoff, reached) if attempt == 1 else cutoff):
            if attempt:
                return 1
            reached = t.reals[t.objective]
        undo(t, logged)
        if attempt and reached == -NO_LIMIT:
            break
    return -1


@kernel
def make_whole(t: Tableau, c: Choices, count: int, cutoff: float) -> bool:
    """Round the first `count` loose columns one after another, and fix them."""
    for _ in range(8):
        has_changed = False
        for index in range(count):
            outcome = branch(t, c, c.loose[index], cutoff)
            if outcome < 0:
                return False
            has_changed |= outcome > 0
        if not has_changed:
            for index in range(count):
                column = c.loose[index]
                whole = (
                    math.floor(t.reals[t.value + column] / c.unit[column] + 0.5) * c.unit[column]
                )
                if not set_bounds(t, column, whole, whole):
                    return False
            return solve(t, cutoff)
    return False
