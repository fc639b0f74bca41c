"""What is built, run and shipped on each day."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pmd.model.arrays import Amounts, Counts
from pmd.model.problem import Problem
from pmd.model.timetable import Timetable


class Reserve(NamedTuple):
    """Stock that a plan keeps for no order. Purchases see to it, and its lots are not spare."""

    safety_stock: Amounts  # by item
    set_aside: Amounts  # for the forecast so far, by item and day


@dataclass(frozen=True, eq=False)
class Plan:
    """Stock and purchases follow from these."""

    builds: Counts  # lots, by item and day; released lots and those under way included
    lots: Counts  # by option and day; a step's add up to the builds, less `step_done` on day 0
    shipments: Counts  # units, by line and day
    timetable: Timetable | None = None  # if there is one, the rest is its summary by days
    reserve: Reserve | None = None

    @property
    def units(self) -> Counts:
        """By line, over the whole horizon."""
        return np.asarray(self.shipments.sum(axis=1), np.int64)

    @classmethod
    def empty(cls, problem: Problem) -> "Plan":
        counts = problem.item_count, len(problem.option_machine), len(problem.line_item)
        builds, lots, shipments = (np.zeros((count, problem.days), np.int64) for count in counts)
        return cls(builds, lots, shipments)
