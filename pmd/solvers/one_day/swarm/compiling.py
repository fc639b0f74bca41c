"""Compiling the kernel before the clock starts."""

from collections.abc import Callable
from functools import cache
from typing import cast

import numba
import numpy as np

from pmd.solvers.one_day.swarm.kernel import records
from pmd.solvers.one_day.swarm.kernel.records import Shop
from pmd.solvers.one_day.swarm.kernel.search import dispatcher
from pmd.solvers.runtime.announcing import announcing_compilation
from pmd.solvers.runtime.jit import from_cache

Search = Callable[[Shop, int, float, float, float], int]


def warm_up(notify: Callable[[str], None] | None) -> None:
    """Load the kernel from Numba's cache, or else compile it and say so."""
    message = "Compiling the solver for this machine. This takes about 15 seconds, once."
    with announcing_compilation(dispatcher, message, notify):
        compiled_search()


@cache
def compiled_search() -> Search:
    """The machine code itself: Numba's dispatcher would spend longer on types than a short call."""
    shop = Shop(*(np.zeros(1, dtype) for dtype in records.DTYPES))
    signature = tuple(map(numba.typeof, (shop, 0, 0.0, 0.0, 0.0)))
    return cast(Search, from_cache(dispatcher, signature) or dispatcher.compile(signature))
