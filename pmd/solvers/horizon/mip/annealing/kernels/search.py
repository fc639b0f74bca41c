"""What Python calls: load a state, anneal it, and round it."""

import math

from pmd.model.arrays import Counts, Floats
from pmd.solvers.horizon.mip.annealing.kernels.choices import CHOICES, Choices, branch, make_whole
from pmd.solvers.horizon.mip.annealing.kernels.moves import (
    add_relatives,
    change_machine,
    change_setups,
    nearest_run,
    rotate_days,
    runs_on,
    set_loose,
)
from pmd.solvers.horizon.mip.annealing.kernels.simplex import NO_LIMIT, set_bounds, solve
from pmd.solvers.horizon.mip.annealing.kernels.tableau import TABLEAU, Tableau, undo
from pmd.solvers.runtime.entry_point import EntryPoint
from pmd.solvers.runtime.jit import kernel
from pmd.solvers.runtime.randomness import any_size, between, uniform

FEW_ITEMS = 30  # can all move at once
tableau_at, choices_at = TABLEAU.at, CHOICES.at


@kernel
def _solve_for_good(t: Tableau, end: int) -> bool:
    """A pivot at a time, so that the log cannot fill up."""
    counters = t.counters[0]
    counters.give_up_at = 0
    while counters.work < end:
        counters.logged = 0
        if solve(t, -NO_LIMIT):
            return True
        if counters.logged == 0:
            break
    return False


@EntryPoint
def optimise(tableau: Counts, choices: Counts, columns: Counts, work: int) -> bool:
    """Solve the programme, then round these columns in their order. It cannot be undone."""
    t, c = tableau_at(tableau), choices_at(choices)
    counters = t.counters[0]
    end, has_changed = counters.work + work, True
    is_solved = _solve_for_good(t, end)
    while is_solved and has_changed:
        has_changed = False
        for column in columns:
            counters.logged, counters.give_up_at = 0, counters.work + work // 100
            outcome = branch(t, c, column, -NO_LIMIT / 2)
            has_changed |= outcome != 0
            if outcome < 0:
                # Less of everything always fits, once nothing is held to having been rounded up.
                unit = c.unit[column]
                below = math.floor(t.reals[t.value + column] / unit) * unit
                for other in columns:
                    counters.logged = 0
                    upper = below if other == column else t.reals[t.upper + other]
                    if t.reals[t.lower + other] > c.least[other] or other == column:
                        is_solved &= set_bounds(t, other, c.least[other], upper)
                is_solved &= _solve_for_good(t, end)
            if not is_solved or counters.work > end:
                return False
    return is_solved


@kernel
def _try_move(t: Tableau, c: Choices, cutoff: float, keeps_whole: bool) -> bool:
    random = t.counters[0]
    item, day = c.items[between(random, 0, c.items.size)], between(random, 0, c.days)
    kind, count, other_day = uniform(random), 1, day
    if kind > 0.2 and not runs_on(t, c, item, day):
        run = nearest_run(t, c, item, day, 1 if uniform(random) < 0.5 else -1)
        day = other_day = run if 0 <= run < c.days else day
    c.moved[0], c.moved_day[0] = item, 0
    steps = c.step_start[item + 1] - c.step_start[item]
    has_choice = c.option_start[c.step_start[item + 1]] - c.option_start[c.step_start[item]] > steps
    if has_choice and kind > 0.75:
        count = change_machine(t, c, item, day)
    elif 0.3 < kind < 0.38:
        other_day = min(max(day + between(random, -6, 7), 0), c.days - 1)
        count = add_relatives(t, c, 0, 1, 1.0, 9.0)
        if kind < 0.33 and c.items.size <= FEW_ITEMS:
            count = c.items.size
            for index in range(count):
                c.moved[index], c.moved_day[index] = c.items[index], 0
        count *= rotate_days(t, c, count, day, other_day)
    elif not (keeps_whole and 0.6 < kind < 0.65):
        count, other_day = change_setups(t, c, item, day)
    loose = 0
    if count and keeps_whole:
        count = add_relatives(t, c, 0, count, 1.3 * uniform(random), 1.3 * uniform(random))
        reach = int(any_size(random, 6)) - 1
        loose = set_loose(t, c, count, min(day, other_day) - reach, max(day, other_day) + reach)
    if count == 0 or loose < 0 or random.logged == 0:
        return False
    return solve(t, cutoff) and make_whole(t, c, loose, cutoff)


@EntryPoint
def anneal(
    tableau: Counts,
    choices: Counts,
    temperature: float,
    keeps_whole: bool,
    work: int,
    move_work: int,
    best_values: Floats,
    best_setups: Counts,
    best_objective: float,
) -> float:
    """Returns the best objective so far, and keeps that state's values and setups."""
    t, c = tableau_at(tableau), choices_at(choices)
    counters = t.counters[0]
    end = counters.work + work
    while counters.work < end:
        counters.work += 300
        counters.logged, counters.give_up_at = 0, counters.work + move_work
        cutoff = t.reals[t.objective] + temperature * math.log(1 - uniform(counters))
        if not _try_move(t, c, cutoff, keeps_whole):
            undo(t, 0)
        elif t.reals[t.objective] > best_objective:
            best_objective = t.reals[t.objective]
            for column in range(len(best_values)):
                best_values[column] = t.reals[t.value + column]
            for setup in range(len(best_setups)):
                best_setups[setup] = t.words[t.is_set_up + setup]
    return best_objective
