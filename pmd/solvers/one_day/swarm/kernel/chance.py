"""Random numbers from a state of the particle's own, so that threads cannot affect a result."""

import math

import numpy as np

from pmd.solvers.one_day.swarm.kernel.records import Record
from pmd.solvers.runtime.jit import inlined


@inlined
def uniform(tally: Record) -> float:
    """In [0, 1), from the high bits of Knuth's 64-bit congruential generator."""
    state = tally.random_state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    tally.random_state = state
    return float(np.int64(state >> np.uint64(24)) * 2.0**-40)


@inlined
def between(tally: Record, first: int, end: int) -> int:
    return first + int(uniform(tally) * (end - first))


@inlined
def any_size(tally: Record, most: float) -> float:
    """A whole number from 1 to `most`, with each order of magnitude as likely as the next."""
    if most < 2:
        return 1.0
    return float(np.floor(math.exp(uniform(tally) * math.log(most + 1))))
