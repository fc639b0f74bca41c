"""The planning model as arrays. It knows nothing of files, pandas, DuckDB or Prefect."""

from pmd.model.arrays import Amounts, Counts, Floats
from pmd.model.one_day.problem import Problem, ReleasedLotsDoNotFit
from pmd.model.solution import Improvement, Plan, Preferences, Solution, StopReason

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
