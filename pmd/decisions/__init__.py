"""Questions that take more than one solve: what-ifs, order satisfaction, replays and seeds."""

from pmd.decisions.satisfaction import solve_for_satisfaction

__all__ = ["solve_for_satisfaction"]
