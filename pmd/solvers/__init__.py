"""Arrays in, a plan out."""

from pmd.solvers.dispatch import can_solve, solve, solver_for, top_up

__all__ = ["can_solve", "solve", "solver_for", "top_up"]
