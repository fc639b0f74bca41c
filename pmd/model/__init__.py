"""The planning model as arrays. It knows nothing of files, pandas, DuckDB or Prefect."""

from pmd.model.plan import Improvement, Plan, Preferences, Solution, StopReason
from pmd.model.problem import Amounts, Counts, Floats, Problem, ReleasedLotsDoNotFit

__all__ = [
    "Amounts",
    "Counts",
    "Floats",
    "Improvement",
    "Plan",
    "Preferences",
    "Problem",
    "ReleasedLotsDoNotFit",
    "Solution",
    "StopReason",
]
