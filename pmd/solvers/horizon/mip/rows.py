"""Inequalities that are added to a finished matrix."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from pmd.model.arrays import Counts, Floats, owners
from pmd.solvers.mip.matrix import Matrix


class Cut(NamedTuple):
    """`coefficients @ values[columns] <= limit`."""

    columns: Counts
    coefficients: Floats
    limit: float


class Rows(NamedTuple):
    start: Counts
    column: Counts
    coefficient: Floats
    limit: Floats

    @classmethod
    def of(cls, cuts: Sequence[Cut]) -> "Rows":
        return cls(
            np.cumsum([0, *(len(cut.columns) for cut in cuts)]),
            np.concatenate([np.zeros(0, np.int64), *(cut.columns for cut in cuts)]),
            np.concatenate([np.zeros(0), *(cut.coefficients for cut in cuts)]),
            np.array([cut.limit for cut in cuts], np.float64),
        )

    def only(self, is_kept: NDArray[np.bool_]) -> "Rows":
        entries = is_kept[owners(self.start)]
        start = np.append(0, np.diff(self.start)[is_kept].cumsum())
        return Rows(start, self.column[entries], self.coefficient[entries], self.limit[is_kept])

    def touching(self, is_marked: NDArray[np.bool_]) -> "Rows":
        """The rows that have a marked column."""
        return self.only(
            np.bincount(owners(self.start), is_marked[self.column], len(self.limit)) > 0
        )

    def add_to(self, highs: highspy.Highs) -> None:
        count, start, column = (
            len(self.limit),
            self.start.astype(np.int32),
            self.column.astype(np.int32),
        )
        highs.addRows(
            count, np.full(count, -np.inf), self.limit, len(column), start, column, self.coefficient
        )


def with_rows(matrix: Matrix, rows: Rows) -> Matrix:
    return replace(
        matrix,
        limit=np.append(matrix.limit, rows.limit),
        is_equation=np.append(matrix.is_equation, np.zeros(len(rows.limit), np.bool_)),
        row_start=np.append(matrix.row_start, len(matrix.column) + rows.start[1:]),
        column=np.append(matrix.column, rows.column),
        coefficient=np.append(matrix.coefficient, rows.coefficient),
    )
