"""The compiled kernel."""

from collections.abc import Callable

import numpy as np

from pmd.solvers.timetable.kernel.entry import run_action
from pmd.solvers.timetable.particle import Kernel

COMPILING = "Compiling the timetable search. This takes about a minute, once for each install."


def warm_up(notify: Callable[[str], None] | None = None) -> Kernel:
    return run_action.load((np.zeros(1, np.int64), 0, 0.0, 0.0), COMPILING, notify)
