"""From a solver's arrays to the tables of a result."""

from pmd.tabulate.result import tabulate

__all__ = ["tabulate"]
