"""Restarted Halpern PDHG for a linear programme whose every day has the same coefficients.

Each row and column stands for all its days, which are then worked on eight at a time.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pmd.model.arrays import Floats, owners
from pmd.solvers.horizon.bound.kernels.halpern import DailyProgramme, Point, iterate, padded

ADAPTATION = 0.4  # how far a restart moves each scale towards the distance travelled
LEAST_SCALE = 0.02  # of the first guess


class Pdhg:
    """The scales guess at the size of columns' values, and of rows' and totals' prices."""

    def __init__(
        self,
        programme: DailyProgramme,
        days: int,
        column_scale: Floats,
        row_scale: Floats,
        total_scale: Floats,
    ) -> None:
        self._programme, self._days = programme, days
        self._guesses = column_scale, row_scale, total_scale, np.ones(len(programme.group_floor))
        self._scales = self._guesses
        self._point, self._anchor, self._steps = (self._origin() for _ in range(3))
        self._point.group_weights[-1] = self._anchor.group_weights[-1] = 1.0
        self._activity = np.zeros_like(programme.limit)
        self._group_gain = np.zeros(len(programme.group_floor))
        self._entry_column = owners(programme.entry_start)
        self._entry_row = programme.entry_position // padded(days)
        self._most_gain = np.abs(programme.gain).max(axis=1).astype(np.float64)
        self._open_days = programme.is_open.sum(axis=1)
        self.since_restart = 0
        self._size_steps()

    @property
    def point(self) -> Point:
        """The solution as of the last restart."""
        return self._anchor

    def advance(self, iterations: int) -> None:
        self._iterate(iterations, is_plain=False)
        self.since_restart += iterations

    def restart(self) -> None:
        self._iterate(1, is_plain=True)
        self._rescale()
        for anchor, current in zip(_arrays(self._anchor), _arrays(self._point), strict=True):
            anchor[...] = current
        self.since_restart = 0
        self._size_steps()

    def _iterate(self, count: int, *, is_plain: bool) -> None:
        state = self._point, self._anchor, self._steps, self._activity, self._group_gain
        iterate(self._programme, *state, self.since_restart, count, is_plain)

    def _origin(self) -> Point:
        lp = self._programme
        return Point(*map(np.zeros_like, (lp.gain, lp.limit, lp.total_limit, lp.group_floor)))

    def _rescale(self) -> None:
        """PDHG is quickest when each step is in proportion to the distance still to go."""
        ratios = []
        points = _arrays(self._point), _arrays(self._anchor)
        for now, before, guess in zip(*points, self._guesses, strict=True):
            moved = now - before
            if moved.ndim == 2:
                moved = np.sqrt(np.einsum("ij,ij->i", moved, moved) / self._days)
            ratios.append(np.abs(moved) / guess)
        sides = ratios[0], *[np.concatenate(ratios[1:])] * 3
        typical = [float(np.sqrt(np.mean(side**2))) if len(side) else 0.0 for side in sides]
        if all(0 < size < np.inf for size in typical):
            columns, rows, totals, groups = (
                scale ** (1 - ADAPTATION) * (guess * (ratio + LEAST_SCALE * size)) ** ADAPTATION
                for scale, guess, ratio, size in zip(
                    self._scales, self._guesses, ratios, typical, strict=True
                )
            )
            self._scales = columns, rows, totals, groups

    def _size_steps(self) -> None:
        """Pock and Chambolle's diagonal steps, which converge whatever the scales."""
        lp, (columns, rows, totals, groups) = self._programme, self._scales
        size, limited = np.abs(lp.entry_coefficient), slice(len(totals))
        columns = columns * (self._open_days > 0)
        in_floor = self._most_gain * (lp.column_group < len(groups) - 1)
        pull = in_floor * groups[lp.column_group]
        pull += np.bincount(self._entry_column, size * rows[self._entry_row], len(columns))
        pull[limited] += totals
        push = np.bincount(self._entry_row, size * columns[self._entry_column], len(rows))
        over_days = columns * self._open_days
        steps = self._steps
        np.multiply(lp.is_open, _ratio(columns, pull).astype(np.float32)[:, None], steps.values)
        steps.row_prices[:, : self._days] = _ratio(rows, push)[:, None]
        steps.total_prices[:] = _ratio(totals, over_days[limited])
        group_push = np.bincount(lp.column_group, in_floor * over_days, len(groups))
        steps.group_weights[:] = _ratio(groups, group_push)


def _arrays(point: Point) -> list[NDArray[Any]]:
    return [point.values, point.row_prices, point.total_prices, point.group_weights]


def _ratio(above: Floats, below: NDArray[np.generic]) -> Floats:
    ratio: Floats = np.divide(0.99 * above, below, out=np.zeros(len(above)), where=below != 0)
    return ratio
