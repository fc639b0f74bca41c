"""A smaller relaxation for a long order book: lines of like margin move together."""

import numpy as np

from pmd.model import Counts, Floats
from pmd.model.arrays import owners, totals
from pmd.solvers.mip.matrix import Matrix, MatrixBuilder
from pmd.solvers.one_day.presolve.demand import Demand

MOST_BANDS = 8  # for each tier and product


def margin_bands(demand: Demand) -> Counts:
    """By slice, its band. Up to `MOST_BANDS` slices of a tier and product keep one each."""
    item = demand.slice_item
    book = demand.tier[item] * (demand.product.max(initial=0) + 1) + demand.product[item]
    rank = np.empty(len(book), np.int64)
    rank[np.lexsort((-demand.slice_margin, book))] = np.arange(len(book))
    first, end = (np.searchsorted(book, book, side) for side in ("left", "right"))
    count = end - first
    return np.asarray(first + (rank - first) * np.minimum(count, MOST_BANDS) // count)


class Banded:
    """The matrix with one column for each band of its leading columns.

    The rows are the same, so its duals bound the whole matrix too.
    """

    def __init__(self, whole: Matrix, bands: Counts) -> None:
        labels = np.append(bands, np.arange(len(bands), len(whole.gain)))
        distinct, self._band = np.unique(labels, return_inverse=True)
        self._lower, span = whole.lower, whole.upper - whole.lower
        band_span = totals(self._band, span, len(distinct))
        self._share = span / band_span[self._band].clip(1e-9)

        builder, row = MatrixBuilder(), owners(whole.row_start)
        builder.columns(band_span, gain=totals(self._band, whole.gain * self._share, len(distinct)))
        taken = totals(row, whole.coefficient * whole.lower[whole.column], len(whole.limit))
        builder.rows(whole.limit - taken, equation=whole.is_equation)
        builder.add(row, self._band[whole.column], whole.coefficient * self._share[whole.column])
        self.matrix = builder.build()

    def spread(self, values: Floats) -> Floats:
        """The whole matrix's values for these."""
        return np.asarray(self._lower + self._share * values[self._band])
