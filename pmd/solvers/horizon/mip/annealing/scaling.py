"""Scaling, so that one set of tolerances suits plants of any units."""

import numpy as np

from pmd.model.arrays import Counts, Floats

SHRINK = -8  # Quantities of some hundreds come out near 1.


def scales(
    row: Counts, slot: Counts, entry: Floats, rows: int, slots: int
) -> tuple[Floats, Floats]:
    """Powers of two for each row, and for one of each column, that bring the entries near 1."""
    size, by_slot = np.log2(np.abs(entry)), np.zeros(slots)
    for _ in range(30):
        by_row = np.bincount(row, by_slot[slot] - size, rows) / np.bincount(row, None, rows).clip(1)
        by_slot = np.bincount(slot, by_row[row] + size, slots) / np.bincount(
            slot, None, slots
        ).clip(1)
    return np.exp2(np.rint(by_row) + SHRINK), np.exp2(np.rint(by_slot) + SHRINK)
