"""Moved to `local_search`."""

from pmd.solvers.one_day.local_search.compiling import warm_up

__all__ = ["warm_up"]
