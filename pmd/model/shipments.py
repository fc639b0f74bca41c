"""When a line may ship, and what the lines take of each item."""

import numpy as np
from numpy.typing import NDArray

from pmd.model.arrays import Amounts, Counts
from pmd.model.problem import Problem


def shipped_by_item(problem: Problem, shipments: Counts) -> Amounts:
    """By item and day."""
    shipped = np.zeros((problem.item_count, shipments.shape[1]), object)
    line, day = np.nonzero(shipments)
    units = shipments[line, day].astype(object) * problem.scale
    np.add.at(shipped, (problem.line_item[line], day), units)
    return shipped


def first_shipment_day(shipments: Counts) -> Counts:
    """By line. The length of the horizon for a line that ships nothing."""
    return _first_day_of(shipments != 0)


def completion_day(problem: Problem, shipments: Counts) -> Counts:
    """By line. The length of the horizon for a line that it does not finish."""
    return _first_day_of(shipments.cumsum(axis=1) >= problem.line_quantity[:, None])


def breaks_terms(problem: Problem, shipments: Counts) -> NDArray[np.bool_]:
    """By line: it ships too soon, too much, too little at first, or for no margin."""
    units, first_day = shipments.sum(axis=1), first_shipment_day(shipments)
    first = shipments[np.arange(len(units)), np.minimum(first_day, problem.days - 1)]
    is_wrong: NDArray[np.bool_] = (
        (first_day < problem.line_first_day)
        | (units > problem.line_quantity)
        | (first < problem.line_minimum)
        | (problem.line_margin <= 0)
        | (shipments < 0).any(axis=1)
    )
    return is_wrong & (first_day < problem.days)


def _first_day_of(holds: NDArray[np.bool_]) -> Counts:
    first: Counts = np.where(holds.any(axis=1), holds.argmax(axis=1), holds.shape[1])
    return first
