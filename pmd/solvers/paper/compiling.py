"""Compiling the inner swarm before the clock starts."""

from collections.abc import Callable

import numpy as np
from numba.core import event

from pmd.solvers.paper.inner import InnerSwarm, Motion, Products, best_mix, new_particles


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self, say: Callable[[str], None]) -> None:
        self.say = say

    def on_start(self, started: event.Event) -> None:
        if started.data["dispatcher"] is best_mix:
            self.say("Compiling the paper's algorithms. This takes a few seconds, once.")

    def on_end(self, ended: event.Event) -> None:
        pass


def warm_up(notify: Callable[[str], None] | None) -> None:
    """Load the kernel from Numba's cache, or else compile it and say so."""
    floats, counts = np.zeros(0), np.zeros(0, np.int64)
    products = Products(floats, floats, counts, floats, floats, floats, counts, counts, floats)
    swarm = InnerSwarm(1, 0, Motion(0.0, 0.0, 0.0), 0.0)
    with event.install_listener("numba:compile", _Announcer(notify or (lambda _: None))):
        best_mix(
            products, swarm, new_particles(products, 1), floats, 0, np.zeros(1, np.bool_), floats
        )
