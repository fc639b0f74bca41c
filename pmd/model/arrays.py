"""The kinds of array that the model is made of."""

from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Counts: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Amounts: TypeAlias = NDArray[np.object_]
"""Exact decimals, as Python integers in multiples of 1 / the problem's `scale`."""
Number = TypeVar("Number", bound=np.generic)


def owners(starts: Counts) -> Counts:
    """For each entry of a grouped array, the index of its group."""
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))


def totals(owner: Counts, values: NDArray[Number], count: int) -> NDArray[Number]:
    """The sum of each owner's values, which stay out of floats, unlike in `np.bincount`."""
    sums = np.zeros(count, values.dtype)
    np.add.at(sums, owner, values)
    return sums
