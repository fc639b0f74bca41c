"""Bills of materials: their levels, and what lots draw."""

from collections.abc import Iterator

import numpy as np

from pmd.model.arrays import Amounts, Counts
from pmd.model.problem import Problem
from pmd.model.validity import is_drawn


def low_level_codes(parent: Counts, component: Counts, item_count: int) -> Counts:
    """By item: the longest chain of parents above it. The bills must have no cycle."""
    codes = np.zeros(item_count, np.int64)
    for _ in range(item_count + 1):
        deeper = codes[component] <= codes[parent]
        if not deeper.any():
            return codes
        np.maximum.at(codes, component[deeper], codes[parent[deeper]] + 1)
    raise ValueError("the bills of materials have a cycle")


def levels(problem: Problem) -> Iterator[Counts]:
    """The items of each level, from the top. All of an item's parents are on earlier levels."""
    parent, component = problem.bom_parent, problem.bom_component
    if others := problem.substitutes:
        parent, component = np.append(parent, parent[others.row]), np.append(component, others.item)
    codes = low_level_codes(parent, component, problem.item_count)
    for code in range(int(codes.max(initial=-1)) + 1):
        yield np.flatnonzero(codes == code)


def entries_of(starts: Counts, owners: Counts) -> tuple[Counts, Counts]:
    """All entries of these owners in a grouped array, and for each its position in `owners`."""
    lengths = starts[owners + 1] - starts[owners]
    position = np.repeat(np.arange(len(owners)), lengths)
    offsets = starts[owners] - (np.cumsum(lengths) - lengths)
    return offsets[position] + np.arange(len(position)), position


def draw(problem: Problem, items: Counts, lots: Counts | Amounts, used: Amounts) -> None:
    """Add to `used`, by item and day, what the `lots` of these items draw on each day.

    Lots that are under way have drawn their components already.
    """
    drawing = lots.copy()
    drawing[:, 0] -= problem.item_under_way[items]
    built, day = np.nonzero(drawing)
    pieces = drawing[built, day].astype(object) * problem.item_lot_size[items[built]]
    row, build = entries_of(problem.bom_start, items[built])
    is_valid = is_drawn(problem, row, day[build])
    row, build = row[is_valid], build[is_valid]
    drawn = problem.bom_quantity[row] * pieces[build]
    np.add.at(used, (problem.bom_component[row], day[build]), drawn)
