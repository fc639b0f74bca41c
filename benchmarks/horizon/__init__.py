"""Plans of several days in a given time: pmd beside general solvers and a greedy plan."""

from benchmarks.horizon.command import main

__all__ = ["main"]
