"""The order in which lines are served."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pmd.domain.plant import Plant
from pmd.model import Counts
from pmd.settings.solver import Policy
from pmd.translate.days import due_days


def is_due(plant: Plant) -> NDArray[np.bool_]:
    """By line: whether it is due by the last day of the horizon."""
    due = plant.orders["due"]
    return np.asarray(due.notna() & (due_days(plant) < plant.days))


def tiers(plant: Plant, policy: Policy) -> Counts:
    """Lower priority first, blank last, and within one priority the lines that are due."""
    if policy != "tiers":
        return np.zeros(len(plant.orders), np.int64)
    priority, levels = pd.factorize(plant.orders["priority"], sort=True)
    priority = np.where(priority < 0, len(levels), priority)
    return np.unique(2 * priority + ~is_due(plant), return_inverse=True)[1].astype(np.int64)
