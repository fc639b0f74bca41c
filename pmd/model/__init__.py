"""The planning model as arrays. It knows nothing of files, pandas, DuckDB or Prefect."""

from pmd.model.arrays import Amounts, Counts, Floats
from pmd.model.plan import Plan
from pmd.model.problem import Problem
from pmd.model.solution import (
    Improvement,
    Preferences,
    ReleasedWorkDoesNotFit,
    Solution,
    StopReason,
)

__all__ = [
    "Amounts",
    "Counts",
    "Floats",
    "Improvement",
    "Plan",
    "Preferences",
    "Problem",
    "ReleasedWorkDoesNotFit",
    "Solution",
    "StopReason",
]
