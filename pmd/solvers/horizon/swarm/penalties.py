"""What the resources charge: prices that follow their loads, and walls that end overloads.

This is an augmented Lagrangian, whose multipliers start from the relaxation's prices.
"""

import numpy as np

from pmd.model.arrays import Floats
from pmd.solvers.horizon.local_search import entry
from pmd.solvers.horizon.presolve.plant_arrays import PlantArrays
from pmd.solvers.horizon.swarm.local_search import LocalSearch

UNSCALABLE = 1e9  # in units: the wall of a limit that may not be overloaded at all


def resource_prices(plant: PlantArrays, machine_prices: Floats, item_prices: Floats) -> Floats:
    """A checkpoint is worth what a piece loses by arriving just after it."""
    item, day = plant.checkpoint_item, plant.checkpoint_day
    worth = np.pad(item_prices, ((0, 0), (0, 1)))
    of_stock = (worth[item, day] - worth[item, day + 1]).clip(0) * plant.item_grid.step[item]
    return np.append(machine_prices * plant.machine_grid.step[:, None], of_stock)


class PenaltyManager:
    def __init__(self, search: LocalSearch, prices: Floats | None) -> None:
        self._search, self._tuning, resources = search, search.tuning, search.resources
        self.prices = np.zeros(len(resources)) if prices is None else prices.copy()
        self._chunk = resources["chunk"].copy()
        self._is_machine = np.arange(len(resources)) < search.totals["machine_days"]
        self._is_working = self._is_machine & (resources["capacity"] > 0)
        self._haste, self._direction = np.ones(len(resources)), np.zeros(len(resources))
        self._least_unit = self._set_bonuses()
        self.unit = self._least_unit
        self.follow_prices()

    def follow_prices(self) -> None:
        """The unit of money is what a typical chunk of machine time costs."""
        if self._is_working.any():
            cost = float((self.prices * self._chunk)[self._is_working].mean())
            self.unit = max(self._least_unit, cost)
        self._search.totals["unit"] = self.unit

    def set_stiffness(self, stiffness: float) -> None:
        resources, chunk = self._search.resources, self._chunk
        own = self._tuning.relative_stiffness * self.prices
        firmness = stiffness * (self.unit / chunk + own) / chunk
        resources["price"], resources["stiffness"] = self.prices, firmness
        resources["reach"] = self.prices / firmness if stiffness else 0.0
        self._search.act(entry.PRICE)

    def move_prices(self, step: float, slack: float) -> None:
        """Towards loads that leave `slack` chunks free; faster while a load stays on one side."""
        resources, tuning = self._search.resources, self._tuning
        excess = resources["excess"] + slack * self._chunk * self._is_machine
        direction = np.sign(excess) * ((excess > 0) | (self.prices > 0))
        self._haste *= np.where(direction * self._direction > 0, tuning.haste_growth, 0.5)
        self._haste, self._direction = self._haste.clip(1, tuning.most_haste), direction
        change = np.minimum(1, step * self._haste) * resources["stiffness"] * excess
        self.prices = np.maximum(0, self.prices + change)

    def raise_walls(self, growth: float, decay: float) -> None:
        resources = self._search.resources
        least = self._tuning.first_wall * self.unit / self._chunk
        factor = np.where(resources["excess"] > 0, np.exp(growth), np.exp(-decay))
        resources["wall"] = (resources["wall"] * factor).clip(least, 1e12 * least)
        self._search.totals["has_walls"] = 1

    def forbid_overload(self) -> None:
        totals = self._search.totals
        self._search.resources["wall"] = UNSCALABLE * self.unit / self._chunk
        totals["is_hard"] = totals["has_walls"] = 1

    def _set_bonuses(self) -> float:
        """Returns the least unit of money: a setup's cost, or else a share of a day's lateness."""
        state, objective, tuning = self._search.state, self._search.objective, self._tuning
        lines, order = state.lines, self._search.plant.line_order
        weight, is_served = objective.weight[order], lines["quantity"] > 0
        lateness = 1.0
        if is_served.any():
            daily = np.maximum(lines["late_cost"], 0.01 * lines["margin"]) * lines["quantity"]
            lateness = float((daily[is_served] / weight[is_served]).mean())
        unit = tuning.least_unit * lateness
        setup_costs = state.options["setup_cost"]
        if setup_costs.any():
            unit = tuning.setup_unit * float(setup_costs[setup_costs > 0].mean())
        bonus = tuning.on_time_bonus * min(lateness, 10 * unit) * (not setup_costs.any())
        lines["bonus"] = (objective.completion_bonus + bonus + 1e-6 * unit) * weight * is_served
        return unit
