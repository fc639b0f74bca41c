"""Compiling the kernel before the clock starts."""

from collections.abc import Callable

import numpy as np

from pmd.solvers.announcing import announcing_compilation
from pmd.solvers.swarm.kernel import records
from pmd.solvers.swarm.kernel.search import POLISH, run_phase


def warm_up(notify: Callable[[str], None] | None) -> None:
    """Load the kernel from Numba's cache, or else compile it and say so."""
    shop = records.Shop(*(np.zeros(1, dtype) for dtype in records.DTYPES))
    shop.tally["kept_score"] = -np.inf  # With no plan to polish, the call does nothing.
    message = "Compiling the solver for this machine. This takes about 20 seconds, once."
    with announcing_compilation(run_phase, message, notify):
        run_phase(shop, POLISH, 0.0, 0.0, 0.0)
