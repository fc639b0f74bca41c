"""`auto`, `swarm` and `exact` for several days and bills of any depth."""

from pmd.solvers.horizon.solving import solve_horizon

__all__ = ["solve_horizon"]
