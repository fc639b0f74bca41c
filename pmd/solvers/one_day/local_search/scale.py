"""The size, in money, of the steps that a search takes on this plant."""

import numpy as np

from pmd.model.arrays import totals
from pmd.solvers.one_day.presolve.presolved import Presolved


def typical_values(presolved: Presolved) -> tuple[float, float]:
    """What a typical lot earns, and its share for one step of its routing.

    Each product's throughput is spread evenly over its parts. No less than a unit's margin
    counts, since no move is smaller than a unit.
    """
    problem, demand, supply = presolved.problem, presolved.demand, presolved.supply
    earned = demand.item_values(presolved.most_units)
    if not earned.any():
        return 1.0, 1.0
    products, parts = len(problem.product_stock), len(supply.lot_size)
    per_part = totals(demand.product, earned, products) / np.diff(problem.bom_start).clip(1)
    units = totals(demand.product, presolved.most_units, products)
    part_earned = totals(problem.bom_part, per_part[problem.bom_product], parts)
    pieces = totals(problem.bom_part, supply.bom_quantity * units[problem.bom_product], parts)
    lots = np.ceil(pieces / supply.lot_size)
    steps = np.diff(problem.step_start)

    value = _typical(earned, presolved.most_units)
    weights = part_earned * (steps > 0)
    if not weights.any():
        return value, value
    value = max(value, _typical(weights, lots))
    return value, value / float(np.average(steps, weights=weights))


def _typical(earned: np.ndarray, counts: np.ndarray) -> float:
    """The geometric mean of what one of each earns, weighted by earnings."""
    earns = earned > 0
    return float(np.exp(np.average(np.log(earned[earns] / counts[earns]), weights=earned[earns])))
