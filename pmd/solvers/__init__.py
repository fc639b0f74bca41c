"""Arrays in, a plan out."""

from pmd.solvers.dispatch import solve

__all__ = ["solve"]
