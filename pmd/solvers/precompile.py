"""`python -m pmd.solvers.precompile` compiles every solver, as an image's build may want to."""

import os
import sys
from importlib import import_module

from pmd.solvers.runtime.background import MODULES

if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(10)  # The plan that is being made meanwhile comes first.
    for module in sys.argv[1:] or MODULES:
        import_module(module).warm_up(print)
