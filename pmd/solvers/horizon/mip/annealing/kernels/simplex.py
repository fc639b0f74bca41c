"""The dual simplex method, which goes on from the last optimum when bounds change."""

from numba.cpython.unsafe.numbers import trailing_zeros

from pmd.solvers.horizon.mip.annealing.kernels.tableau import (
    Tableau,
    has_room,
    list_bits,
    pivot,
    put,
    shift,
    suspect,
)
from pmd.solvers.runtime.jit import inlined, kernel

NO_LIMIT = 1e30
FEASIBILITY = 1e-9
SMALLEST_PIVOT = 1e-7
SLOPE_TOLERANCE = 1e-9


@kernel
def set_bounds(t: Tableau, variable: int, lower: float, upper: float) -> bool:
    """False if they cross. A nonbasic variable goes to the bound that its slope prefers."""
    if lower > upper or not has_room(t, 0):
        return False
    put(t, t.lower + variable, lower)
    put(t, t.upper + variable, upper)
    place = t.words[t.place + variable]
    if place < 0:
        suspect(t, ~place)
        return True
    target = upper if t.reals[t.slope + place] > 0 or lower == -NO_LIMIT else lower
    if target != t.reals[t.value + variable]:
        shift(t, place, target - t.reals[t.value + variable])
        t.reals[t.value + variable] = target
    return True


@inlined
def _worst_row(t: Tableau) -> tuple[int, float]:
    """The row that is furthest out of bounds, or -1, and the bound that it breaks."""
    worst, target, furthest = -1, 0.0, FEASIBILITY
    for index in range(t.slot_words):
        word = t.suspects[index]
        while word:
            row = 64 * index + trailing_zeros(word)
            word &= word - 1
            variable = t.words[t.basic + row]
            value = t.reals[t.value + variable]
            allowed = min(max(value, t.reals[t.lower + variable]), t.reals[t.upper + variable])
            if abs(value - allowed) <= FEASIBILITY:
                t.suspects[index] ^= 1 << (row & 63)
            elif abs(value - allowed) > furthest:
                worst, target, furthest = row, allowed, abs(value - allowed)
    return worst, target


@inlined
def _entering_slot(t: Tableau, row: int, slot_count: int, sign: float) -> int:
    """The cheapest way to move the row in that direction, or -1. Ties go to the larger pivot."""
    best, least, largest = -1, NO_LIMIT, 0.0
    for index in range(slot_count):
        slot = t.found[index]
        variable = t.words[t.nonbasic + slot]
        entry, value = sign * t.reals[row * t.slots + slot], t.reals[t.value + variable]
        room = (
            t.reals[t.upper + variable] - value
            if entry > 0
            else value - t.reals[t.lower + variable]
        )
        if room > 0 and abs(entry) > SMALLEST_PIVOT:
            ratio = max(-t.reals[t.slope + slot] / entry, 0.0)
            is_tie = abs(ratio - least) <= SLOPE_TOLERANCE
            if (abs(entry) > largest) if is_tie else (ratio < least):
                best, least, largest = slot, ratio, abs(entry)
    return best


@kernel
def solve(t: Tableau, cutoff: float) -> bool:
    """Whether it reached an optimum of at least `cutoff`. The objective only ever falls.

    It gives up once the work done reaches `give_up_at`, but makes at least one pivot.
    """
    counters = t.counters[0]
    while True:
        row, target = _worst_row(t)
        if row < 0 or t.reals[t.objective] < cutoff:
            return bool(t.reals[t.objective] >= cutoff)
        leaving = t.words[t.basic + row]
        distance = target - t.reals[t.value + leaving]
        slot_count = list_bits(t, t.row_bits + row * t.row_words, t.row_words, 0)
        counters.work += 4 * slot_count + t.row_words + t.slot_words + 50
        slot = _entering_slot(t, row, slot_count, 1.0 if distance > 0 else -1.0)
        if slot < 0 or not has_room(t, 0):
            return False
        step = distance / t.reals[row * t.slots + slot]
        if t.reals[t.objective] + step * t.reals[t.slope + slot] < cutoff:
            return False
        rows_end = shift(t, slot, step)
        t.reals[t.value + leaving] = target
        if not has_room(t, 3 * slot_count * (rows_end - t.slots + 1)):
            return False
        pivot(t, row, slot, slot_count, rows_end)
        if counters.work >= counters.give_up_at:
            return False
