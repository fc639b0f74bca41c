"""Spares a process that runs one command most of a second of starting and ending."""

import atexit
import gc
import sys


def hurry() -> None:
    # Imports make many objects and little garbage, and at exit there is no need to look for any.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    # pandera imports Hypothesis if it can, to make test data, which no command does.
    sys.modules.setdefault("hypothesis", None)  # type: ignore[arg-type]
