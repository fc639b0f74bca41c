"""Compiling the inner swarm before the clock starts."""

from collections.abc import Callable

import numpy as np

from pmd.solvers.paper.inner import InnerSwarm, Motion, Products, best_mix, new_particles

MESSAGE = "Compiling the paper's algorithms. This takes a few seconds, once."


def warm_up(notify: Callable[[str], None] | None) -> None:
    """Load the kernel from Numba's cache, or else compile it and say so."""
    floats, counts = np.zeros(0), np.zeros(0, np.int64)
    products = Products(floats, floats, counts, floats, floats, floats, counts, counts, floats)
    swarm, particles = InnerSwarm(1, 0, Motion(0.0, 0.0, 0.0), 0.0), new_particles(products, 1)
    example = products, swarm, particles, floats, 0, np.zeros(1, np.bool_), floats
    best_mix.load(example, MESSAGE, notify)
