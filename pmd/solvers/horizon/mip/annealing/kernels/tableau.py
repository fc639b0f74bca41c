"""A simplex tableau whose every change can be undone.

It is stored in full, with a bit for each entry that is not 0, so that a pivot costs only what it
changes. Variables are numbered columns first, then one for each row's activity.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from pmd.model.arrays import Counts, Floats
from pmd.solvers.runtime.by_reference import ByReference
from pmd.solvers.runtime.jit import inlined, kernel

COUNTERS = np.dtype(
    [
        ("logged", np.int64),
        ("work", np.int64),
        ("give_up_at", np.int64),
        ("random_state", np.uint64),
    ]
)
NEGLIGIBLE = 1e-11


class Tableau(NamedTuple):
    """`reals` and `words` are the same memory. The numbers that follow are where parts begin."""

    reals: Floats
    words: Counts
    value: int  # by variable
    lower: int
    upper: int
    ceiling: int  # by column: its upper bound under the setups, before any rounding
    slope: int  # by slot: the reduced gain
    objective: int
    place: int  # by variable: its slot, or ~row if it is basic
    basic: int  # by row: its variable
    nonbasic: int  # by slot: its variable
    row_bits: int
    slot_bits: int
    is_set_up: int  # by option and day

    rows: int
    slots: int
    row_words: int  # of one row's bits
    slot_words: int

    suspects: Counts  # bits of the rows that may be out of bounds
    log: Counts  # pairs of a position and its old word
    found: Counts  # room for the slots of a row, then the rows of a slot
    counters: NDArray[Any]


DTYPES = {int: int, Counts: np.int64, Floats: np.float64, NDArray[Any]: COUNTERS}
TABLEAU = ByReference("Tableau", {f: DTYPES[kind] for f, kind in Tableau.__annotations__.items()})


@inlined
def remember(t: Tableau, position: int) -> None:
    counters = t.counters[0]
    t.log[counters.logged], t.log[counters.logged + 1] = position, t.words[position]
    counters.logged += 2


@inlined
def put(t: Tableau, position: int, number: float) -> None:
    remember(t, position)
    t.reals[position] = number


@inlined
def put_word(t: Tableau, position: int, word: int) -> None:
    remember(t, position)
    t.words[position] = word


@inlined
def has_room(t: Tableau, changes: int) -> bool:
    """Whether the log can take so many changes, and then any one move of a variable."""
    return bool(t.counters[0].logged + 2 * changes + 4 * (t.rows + t.slots + 16) < t.log.size)


@kernel
def undo(t: Tableau, logged: int) -> None:
    for entry in range(t.counters[0].logged - 2, logged - 2, -2):
        t.words[t.log[entry]] = t.log[entry + 1]
    t.counters[0].logged = logged


@inlined
def list_bits(t: Tableau, first_word: int, words: int, start: int) -> int:
    """Write the numbers of the set bits into `found` from `start` on, and return their end."""
    for index in range(words):
        word = t.words[first_word + index]
        while word:
            t.found[start] = 64 * index + trailing_zeros(word)
            start += 1
            word &= word - 1
    return start


@inlined
def suspect(t: Tableau, row: int) -> None:
    t.suspects[row >> 6] |= 1 << (row & 63)


@kernel
def shift(t: Tableau, slot: int, step: float) -> int:
    """Move a nonbasic variable. Returns the end of its rows, which are in `found` from `slots`."""
    variable = t.words[t.nonbasic + slot]
    put(t, t.value + variable, t.reals[t.value + variable] + step)
    put(t, t.objective, t.reals[t.objective] + step * t.reals[t.slope + slot])
    end = list_bits(t, t.slot_bits + slot * t.slot_words, t.slot_words, t.slots)
    for index in range(t.slots, end):
        row = t.found[index]
        position = t.value + t.words[t.basic + row]
        put(t, position, t.reals[position] + step * t.reals[row * t.slots + slot])
        suspect(t, row)
    t.counters[0].work += 3 * (end - t.slots) + t.slot_words
    return end


@kernel
def _flip_bits(t: Tableau, row: int, slot: int) -> None:
    position = t.row_bits + row * t.row_words + (slot >> 6)
    put_word(t, position, t.words[position] ^ 1 << (slot & 63))
    position = t.slot_bits + slot * t.slot_words + (row >> 6)
    put_word(t, position, t.words[position] ^ 1 << (row & 63))


@inlined
def _put_entry(t: Tableau, row: int, slot: int, old: float, new: float) -> None:
    new = new if abs(new) > NEGLIGIBLE else 0.0
    put(t, row * t.slots + slot, new)
    if (old == 0) != (new == 0):
        _flip_bits(t, row, slot)


@kernel
def pivot(t: Tableau, row: int, slot: int, slot_count: int, rows_end: int) -> None:
    """Exchange a basic and a nonbasic variable, whose row and slot are listed in `found`."""
    leaving, entering = t.words[t.basic + row], t.words[t.nonbasic + slot]
    start = row * t.slots
    inverse = 1 / t.reals[start + slot]
    # An equation's activity never comes back, and its slot would only fill the tableau.
    is_gone = leaving >= t.slots and t.reals[t.lower + leaving] == t.reals[t.upper + leaving]
    slope = t.reals[t.slope + slot]
    for index in range(slot_count):
        other = t.found[index]
        old = t.reals[start + other]
        new = -old * inverse if other != slot else 0.0 if is_gone else inverse
        _put_entry(t, row, other, old, new)
        put(t, t.slope + other, slope * new + (t.reals[t.slope + other] if other != slot else 0.0))
    for position in range(t.slots, rows_end):
        changed = t.found[position]
        if changed != row:
            factor = t.reals[changed * t.slots + slot]
            for index in range(slot_count):
                other = t.found[index]
                old = t.reals[changed * t.slots + other]
                new = factor * t.reals[start + other] + (old if other != slot else 0.0)
                _put_entry(t, changed, other, old, new)
    put_word(t, t.basic + row, entering)
    put_word(t, t.nonbasic + slot, leaving)
    put_word(t, t.place + entering, ~row)
    put_word(t, t.place + leaving, slot)
    t.counters[0].work += 2 * slot_count * (rows_end - t.slots)
