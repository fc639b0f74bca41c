"""What the resources charge: prices that follow their loads, and walls that end overloads.

This is an augmented Lagrangian, whose multipliers start from the relaxation's prices.
"""

import math

import numpy as np

from pmd.model.arrays import Counts, Floats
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


class _Pools:
    """Sets of resources whose prices move together, faster while their load stays on one side.

    One machine's load on one day is mostly noise. That of its whole group is not.
    """

    def __init__(self, members: Counts, pool: Counts, weight: float, most_haste: float) -> None:
        self.members, self._weight, self._most_haste = members, weight, most_haste
        _, self._pool, self._sizes = np.unique(pool, return_inverse=True, return_counts=True)
        self._haste, self._direction = np.ones(len(self._sizes)), np.zeros(len(self._sizes))

    def step(self, pull: Floats, growth: float) -> Floats:
        mean = np.bincount(self._pool, pull[self.members], len(self._sizes)) / self._sizes
        self._haste *= np.where(mean * self._direction > 0, growth, 0.5)
        self._haste, self._direction = self._haste.clip(1, self._most_haste), np.sign(mean)
        return np.asarray(self._weight * (self._haste * mean)[self._pool], np.float64)


def _pools(search: LocalSearch) -> list[_Pools]:
    plant, tuning, days = search.plant, search.tuning, search.plant.problem.days
    working = np.flatnonzero(plant.machine_grid.capacity > 0)
    group = plant.machine_group[working // days]
    checkpoints = np.arange(plant.problem.capacity.size, len(plant.resources))
    return [
        _Pools(working, working, 1.0, tuning.machine_haste),
        _Pools(working, group * days + working % days, tuning.day_step, tuning.day_haste),
        _Pools(working, group, tuning.group_step, tuning.group_haste),
        _Pools(checkpoints, checkpoints, tuning.stock_step, tuning.stock_haste),
    ]


class PenaltyManager:
    def __init__(self, search: LocalSearch, prices: Floats | None) -> None:
        self._search, self._tuning, resources = search, search.tuning, search.resources
        self.prices = np.zeros(len(resources)) if prices is None else prices.copy()
        self._chunk, days = resources["chunk"].copy(), search.plant.problem.days
        self._is_machine = np.arange(len(resources)) < search.totals["machine_days"]
        resources["footing"] = self._tuning.footing * self._chunk
        self._is_working = self._is_machine & (resources["capacity"] > 0)
        self._pools, self._wall_factor = _pools(search), np.ones(len(resources))
        self._least_wall = self._tuning.first_wall
        # Prices of different machines are compared by the minute.
        self._minute = np.ones(len(resources))
        self._minute[self._is_machine] /= np.repeat(search.plant.machine_grid.step, days)
        self._least_unit = self._set_bonuses()
        self.follow_prices()
        # Where promises leave no way to end an overload, its price would grow without end.
        book = search.state.lines["margin"] @ search.state.lines["quantity"]
        self._highest = np.maximum(self.prices, (book + self.unit) / self._chunk)

    def follow_prices(self) -> None:
        """The unit of money is what a typical chunk of machine time costs."""
        self.unit = max(self._least_unit, self._chunk_price())
        self._search.totals["unit"] = self.unit

    def set_stiffness(self, stiffness: float) -> None:
        resources, chunk = self._search.resources, self._chunk
        own = self._tuning.relative_stiffness * self.prices
        firmness = stiffness * (self.unit / chunk + own) / chunk
        resources["price"], resources["stiffness"] = self.prices, firmness
        resources["reach"] = self.prices / firmness if stiffness else 0.0
        self._search.act(entry.PRICE)

    def price_machines_alike(self, price: float) -> None:
        """Give every machine one price, in units for a chunk, whatever its load."""
        self.prices = self._is_working * price * self.unit / self._chunk
        self.set_stiffness(self._tuning.soft if price else 0.0)

    def move_prices(self, step: float, slack: float) -> None:
        """Towards loads that leave `slack` chunks free."""
        resources, tuning = self._search.resources, self._tuning
        excess = resources["excess"] + slack * self._chunk * self._is_machine
        pull = np.maximum(-self.prices, resources["stiffness"] * excess) * self._minute
        change = np.zeros(len(pull))
        for pool in self._pools:
            change[pool.members] += pool.step(pull, tuning.haste_growth)
        self.prices = np.clip(self.prices + step * change / self._minute, 0, self._highest)

    def start_with_walls(self) -> None:
        """Behind walls the loads say nothing of the prices, so those stay as they are."""
        problem, self._pools = self._search.plant.problem, []
        line = problem.line_margin.clip(0) @ problem.line_quantity / max(1, len(problem.line_item))
        self._least_wall = max(self._least_wall, self._tuning.packed_wall * line / self.unit)
        self._wall_factor[~self._is_machine] = self._tuning.packed_stock_wall
        self.raise_walls(0.0, 0.0)

    def raise_walls(self, growth: float, decay: float) -> None:
        """Walls at overloads rise by `growth`, and others fall by `decay` to a rising floor."""
        resources = self._search.resources
        self._least_wall *= math.exp(self._tuning.common_wall_growth * growth)
        least = self._least_wall * self._wall_factor * self._wall_scale()
        factor = np.where(resources["excess"] > 0, np.exp(growth), np.exp(-decay))
        resources["wall"] = (resources["wall"] * factor).clip(least, 1e12 * least)
        self._search.totals["has_walls"] = 1

    def forbid_overload(self) -> None:
        totals = self._search.totals
        self._search.resources["wall"] = UNSCALABLE * self.unit / self._chunk
        totals["is_hard"] = totals["has_walls"] = 1

    def _chunk_price(self) -> float:
        prices = (self.prices * self._chunk)[self._is_working]
        return float(prices.mean()) if len(prices) else 0.0

    def _wall_scale(self) -> Floats:
        return np.asarray(self.unit / self._chunk + self._tuning.relative_wall * self.prices)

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
        crowding = self._chunk_price() / (tuning.crowded_price * unit) if unit else 1.0
        bonus = tuning.on_time_bonus * lateness * min(1.0, max(tuning.least_bonus_share, crowding))
        setup_costs = state.options["setup_cost"]
        if setup_costs.any():
            unit = tuning.setup_unit * float(setup_costs[setup_costs > 0].mean())
            bonus = min(bonus, tuning.on_time_bonus * tuning.least_unit * unit)
        lines["bonus"] = (objective.completion_bonus + bonus + 1e-6 * unit) * weight * is_served
        return unit
