"""Rows and columns in arrays of any shape, with gaps where there is none."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pmd.model.arrays import Counts, Floats
from pmd.solvers.mip.matrix import Matrix, MatrixBuilder

ABSENT = -1


class GridBuilder:
    """Arguments broadcast. An absent column stands for 0, and an absent row for no limit."""

    def __init__(self) -> None:
        self._builder = MatrixBuilder()
        self.one = self.columns(np.ones(1), lower=1, whole=False)
        """A column that is always 1."""
        self.add(self.rows(np.ones(1)), self.one, 1)

    def columns(
        self, upper: ArrayLike, *, lower: ArrayLike = 0, gain: ArrayLike = 0, whole: bool = True
    ) -> Counts:
        """One for each entry that may be above 0."""
        upper, lower, gain = np.broadcast_arrays(*map(np.asarray, (upper, lower, gain)))
        exists = (upper > 0) | (lower > 0)
        numbers = np.full(exists.shape, ABSENT)
        numbers[exists] = self._builder.columns(
            upper[exists], lower=lower[exists], gain=gain[exists], whole=whole
        )
        return numbers

    def rows(self, limit: ArrayLike, *, where: ArrayLike = True, equation: bool = False) -> Counts:
        limit, exists = np.broadcast_arrays(np.asarray(limit), np.asarray(where))
        numbers = np.full(exists.shape, ABSENT)
        numbers[exists] = self._builder.rows(limit[exists], equation=equation)
        return numbers

    def add(self, rows: ArrayLike, columns: ArrayLike, coefficients: ArrayLike) -> None:
        row, column, coefficient = np.broadcast_arrays(
            *map(np.asarray, (rows, columns, coefficients))
        )
        exists = (row != ABSENT) & (column != ABSENT)
        self._builder.add(row[exists], column[exists], coefficient[exists])

    def add_gain(self, columns: Counts, gains: ArrayLike) -> None:
        exists = columns != ABSENT
        self._builder.add_gain(columns[exists], np.broadcast_to(gains, columns.shape)[exists])

    def build(self) -> Matrix:
        return self._builder.build()


def shifted(grid: Counts, days: ArrayLike) -> Counts:
    """On each day, the entry of so many days later. `days` is one number, or one for each row."""
    day = np.broadcast_to(np.arange(grid.shape[1]) + np.reshape(days, (-1, 1)), grid.shape)
    is_inside = (day >= 0) & (day < grid.shape[1])
    return np.where(is_inside, np.take_along_axis(grid, day * is_inside, axis=1), ABSENT)


def read(values: Floats, columns: Counts) -> Floats:
    return np.where(columns == ABSENT, 0.0, values[columns])


def read_whole(values: Floats, columns: Counts) -> Counts:
    return np.rint(read(values, columns)).astype(np.int64)


def write(values: NDArray[np.generic], columns: Counts, amounts: ArrayLike) -> None:
    exists = columns != ABSENT
    values[columns[exists]] = np.broadcast_to(amounts, columns.shape)[exists]
