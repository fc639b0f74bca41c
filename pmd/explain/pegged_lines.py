"""Which lines the pegging and the shortages follow, and in what order."""

from typing import NamedTuple

import numpy as np

from pmd.model import Counts, Floats
from pmd.model.pegging import tree_sizes
from pmd.translate import Translation
from pmd.translate.arrays import day_numbers

MOST_ROWS, MOST_ROWS_A_DAY = 3_000_000, 200_000
"""About, of each of the two tables by line. The most urgent lines are kept."""


class Ranking(NamedTuple):
    line: Counts  # by rank
    rank: Counts  # by line; `nobody` for those that are not followed
    nobody: int
    notes: list[str]


def ranking_of(translation: Translation, units: Counts, table: str) -> Ranking:
    """The lines with units, by tier, then by due date with undated lines last, then by margin."""
    plant, problem, due = translation.plant, translation.problem, translation.plant.orders["due"]
    keys = -problem.line_margin, day_numbers(due, plant.day), due.isna(), problem.line_tier
    order = np.lexsort(keys)
    order = order[units[order] > 0]
    rows = tree_sizes(problem)[problem.line_item[order]].cumsum()
    count = int(np.searchsorted(rows, min(MOST_ROWS, MOST_ROWS_A_DAY * plant.days), side="right"))
    rank = np.full(len(units), count)
    rank[order[:count]] = np.arange(count)
    note = f"{table} follows only the {count:,} most urgent of {len(order):,} lines"
    return Ranking(order, rank, count, [note] if count < len(order) else [])


def tidied(quantities: Floats) -> Floats:
    """To eight digits, so that whole numbers show as such."""
    scale = 10 ** np.maximum(7 - np.floor(np.log10(quantities)), 0)
    return np.asarray(np.round(quantities * scale) / scale, np.float64)
