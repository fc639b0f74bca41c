"""Compiling the kernel before the clock starts."""

from collections.abc import Callable
from functools import cache

import numpy as np

from pmd.solvers.one_day.swarm.kernel import records
from pmd.solvers.one_day.swarm.kernel.records import Shop
from pmd.solvers.one_day.swarm.kernel.search import run_phase

MESSAGE = "Compiling the solver for this machine. This takes about 15 seconds, once."
_EXAMPLE = Shop(*(np.zeros(1, dtype) for dtype in records.DTYPES)), 0, 0.0, 0.0, 0.0


def warm_up(notify: Callable[[str], None] | None) -> None:
    """Load the kernel from Numba's cache, or else compile it and say so."""
    run_phase.load(_EXAMPLE, MESSAGE, notify)


@cache
def compiled_search() -> Callable[[Shop, int, float, float, float], None]:
    return run_phase.load(_EXAMPLE)
