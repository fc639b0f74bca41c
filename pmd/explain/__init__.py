"""From a solver's arrays to the tables of a result."""

from pmd.explain.result import tabulate

__all__ = ["tabulate"]
