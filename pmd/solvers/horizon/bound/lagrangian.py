"""A valid bound from any prices, however roughly they were found."""

import numpy as np

from pmd.model.arrays import Floats
from pmd.solvers.horizon.bound.kernels.bills import LinearPlant, reprice

ROUNDING = 1e-13  # of the terms' size, added to cover the error of summing them


def lagrangian_bound(
    plant: LinearPlant, machine_prices: Floats, item_prices: Floats, tier_weights: Floats
) -> tuple[float, Floats]:
    """The most that the weighted tiers earn, and the item prices that prove it.

    Only the prices of machines, stock and receipts are taken as given. Every other piece gets the
    highest price at which neither building, buying nor holding it makes a profit.
    """
    prices, step_prices = item_prices.copy(), np.zeros((len(plant.step_waiting), 1))
    surplus = np.zeros(len(plant.pool_item))
    scratch = np.empty((2, prices.shape[1]))
    reprice(plant, machine_prices, tier_weights, prices, step_prices[:, 0], surplus, scratch)
    terms = (
        machine_prices * plant.capacity,
        prices * plant.supply,
        -step_prices[:, 0] * plant.step_waiting,
        (-plant.holding_cost - prices[:, -1]).clip(0) * plant.most_left,
        surplus * plant.pool_quantity,
    )
    earnings = tier_weights[plant.pool_tier] * plant.pool_margin * plant.pool_quantity
    size = sum(np.abs(term).sum() for term in (*terms, earnings)) - plant.constant
    return float(plant.constant + sum(term.sum() for term in terms) + ROUNDING * size), prices
