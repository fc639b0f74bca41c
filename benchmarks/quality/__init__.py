"""Plan quality in a given time: pmd beside general solvers on the plain integer programme."""

from benchmarks.quality.command import main

__all__ = ["main"]
