"""What lots take of each machine and material. Exact."""

import numpy as np

from pmd.model.arrays import Amounts, Counts, totals
from pmd.model.one_day.problem import Problem


def resource_load(problem: Problem, lots: Counts) -> Amounts:
    """By resource, for lots by option."""
    running = np.flatnonzero(lots)
    usage = problem.option_usage[running] * lots[running]
    return totals(problem.option_resource[running], usage, len(problem.resource_capacity))


def free_capacity(problem: Problem, lots: Counts) -> Amounts:
    """Below 0 where the lots do not fit."""
    free: Amounts = problem.resource_capacity - resource_load(problem, lots)
    return free
