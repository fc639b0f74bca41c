"""Compiling the kernel before the clock starts."""

from collections.abc import Callable
from functools import cache

import numpy as np

from pmd.solvers.one_day.local_search.kernel import records
from pmd.solvers.one_day.local_search.kernel.phases import run_phase
from pmd.solvers.one_day.local_search.kernel.records import State

MESSAGE = "Compiling the solver for this machine. This takes about 15 seconds, once."
_EXAMPLE = State(*(np.zeros(1, dtype) for dtype in records.DTYPES)), 0, 0.0, 0.0, 0.0


def warm_up(notify: Callable[[str], None] | None) -> None:
    """Load the kernel from Numba's cache, or else compile it and say so."""
    run_phase.load(_EXAMPLE, MESSAGE, notify)


@cache
def compiled_search() -> Callable[[State, int, float, float, float], None]:
    return run_phase.load(_EXAMPLE)
