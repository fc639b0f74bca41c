"""A sparse linear programme, and a builder that adds columns and rows a block at a time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pmd.model import Counts, Floats
from pmd.model.arrays import owners


@dataclass(frozen=True, eq=False)
class Matrix:
    """Maximise `gain @ x` where `lower <= x <= upper` and each row is at most, or at, its limit."""

    gain: Floats
    lower: Floats
    upper: Floats
    is_whole: NDArray[np.bool_]

    limit: Floats
    is_equation: NDArray[np.bool_]

    row_start: Counts
    column: Counts
    coefficient: Floats

    def bound_from(self, duals: Floats) -> float:
        """The Lagrangian bound. It holds for any duals, however roughly they were found."""
        duals = np.where(self.is_equation, duals, duals.clip(0))
        charges = duals[owners(self.row_start)] * self.coefficient
        reduced = self.gain - np.bincount(self.column, charges, len(self.gain))
        terms = np.append(
            reduced * np.where(reduced > 0, self.upper, self.lower), duals * self.limit
        )
        size = np.abs(terms).sum() + (np.abs(charges) * self.upper[self.column]).sum()
        return float(terms.sum() + 8 * np.finfo(np.float64).eps * size)


class MatrixBuilder:
    def __init__(self) -> None:
        self._columns: list[tuple[np.ndarray, ...]] = []
        self._rows: list[tuple[np.ndarray, ...]] = []
        self._entries: list[tuple[np.ndarray, ...]] = []
        self._gains: list[tuple[Counts, Floats]] = []

    def columns(
        self, upper: ArrayLike, *, lower: ArrayLike = 0, gain: ArrayLike = 0, whole: bool = True
    ) -> Counts:
        return _append(self._columns, gain, lower, upper, whole)

    def rows(self, limit: ArrayLike, *, equation: ArrayLike = False) -> Counts:
        return _append(self._rows, limit, equation)

    def add(self, rows: ArrayLike, columns: ArrayLike, coefficients: ArrayLike) -> None:
        _append(self._entries, rows, columns, coefficients)

    def add_gain(self, columns: Counts, gains: Floats) -> None:
        self._gains.append((columns, gains))

    def build(self) -> Matrix:
        gain, lower, upper, whole = map(np.concatenate, zip(*self._columns, strict=True))
        limit, equation = map(np.concatenate, zip(*self._rows, strict=True))
        row, column, coefficient = map(np.concatenate, zip(*self._entries, strict=True))
        gain = gain.astype(np.float64)
        for columns, gains in self._gains:
            np.add.at(gain, columns, gains)
        width = max(1, len(gain))
        cell, position = np.unique(row * width + column, return_inverse=True)
        coefficient = np.bincount(position, coefficient.astype(np.float64), len(cell))
        cell, coefficient = cell[coefficient != 0], coefficient[coefficient != 0]
        return Matrix(
            gain=gain,
            lower=lower.astype(np.float64),
            upper=upper.astype(np.float64),
            is_whole=whole,
            limit=limit.astype(np.float64),
            is_equation=equation,
            row_start=np.searchsorted(cell // width, np.arange(len(limit) + 1)),
            column=cell % width,
            coefficient=coefficient.astype(np.float64),
        )


def _append(blocks: list[tuple[np.ndarray, ...]], *fields: ArrayLike) -> Counts:
    """Add a block, and return the numbers of its entries."""
    first = sum(len(block[0]) for block in blocks)
    blocks.append(tuple(np.broadcast_arrays(*map(np.asarray, fields))))
    return first + np.arange(len(blocks[-1][0]))
