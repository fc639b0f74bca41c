"""Random numbers for kernels, from a record with an unsigned 64-bit `random_state`.

Each search has its own, so that threads cannot affect a result.
"""

import math
from typing import Any

import numpy as np

from pmd.solvers.runtime.jit import inlined


@inlined
def uniform(record: Any) -> float:
    """In [0, 1), from the high bits of Knuth's 64-bit congruential generator."""
    state = record.random_state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    record.random_state = state
    return float(np.int64(state >> np.uint64(24)) * 2.0**-40)


@inlined
def between(record: Any, first: int, end: int) -> int:
    return first + int(uniform(record) * (end - first))


@inlined
def any_size(record: Any, most: float) -> float:
    """A whole number from 1 to `most`, with each order of magnitude as likely as the next."""
    if most < 2:
        return 1.0
    return float(np.floor(math.exp(uniform(record) * math.log(most + 1))))
