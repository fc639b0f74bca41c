"""Among the lines of one product, an earlier tier is served first."""

import numpy as np

from pmd.model.arrays import Counts
from pmd.model.one_day.problem import Problem


def serve_earlier_tiers(problem: Problem, units: Counts) -> Counts:
    """Hand units from later tiers to short lines of the same product in earlier ones.

    Product totals stay the same, and so do the lots. No line crosses its minimum shipment.
    """
    product, tier = problem.line_product, problem.line_tier
    floor = np.where(problem.line_minimum > 1, problem.line_minimum, 0)
    wanted = np.where(
        (units >= floor) & (problem.line_margin > 0), problem.line_quantity - units, 0
    )
    spare = np.maximum(units - floor, 0)

    first_wanting = np.full(len(problem.product_stock), problem.tier_count)
    np.minimum.at(first_wanting, product[wanted > 0], tier[wanted > 0])
    units = units.copy()
    for unfair in np.unique(product[(spare > 0) & (tier > first_wanting[product])]):
        lines = np.flatnonzero(product == unfair)
        lines = lines[np.lexsort((-problem.line_margin[lines], tier[lines]))]
        first, last = 0, len(lines) - 1
        while tier[taker := lines[first]] < tier[giver := lines[last]]:
            moved = min(wanted[taker], spare[giver])
            units[taker] += moved
            wanted[taker] -= moved
            units[giver] -= moved
            spare[giver] -= moved
            if wanted[taker]:
                last -= 1
            else:
                first += 1
    return units
