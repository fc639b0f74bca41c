"""The linear relaxation of one tier, solved for as long as there is time."""

import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from pmd.model import Problem
from pmd.model.arrays import Amounts, Counts, Floats
from pmd.solvers.horizon.bound.kernels.bills import spread
from pmd.solvers.horizon.bound.lagrangian import lagrangian_bound
from pmd.solvers.horizon.bound.linear import linear_plant
from pmd.solvers.horizon.bound.pdhg import Pdhg
from pmd.solvers.horizon.bound.programme import lay_out
from pmd.solvers.runtime.budget import Budget

CELLS_PER_SECOND = 4e8  # column-days that one core updates, roughly
CELLS_BETWEEN_CHECKS = 4e6
FIRST_RUN = 40  # iterations between restarts
RUN_GROWTH = 0.1  # later runs are this share of all iterations so far
TOLERANCE = 2e-6  # of the order book
COMPILING = "Compiling the bound. This happens once."


def budget_size(problem: Problem) -> int:
    """The size by which a `Budget` of iterations is turned into work."""
    return len(problem.line_item) + len(problem.option_machine) + len(problem.bom_component)


def warm_up(notify: Callable[[str], None] | None = None) -> None:
    """Load the kernels, or compile them, before the clock starts."""
    plant, _ = linear_plant(_empty_problem(), 0)
    spread.load((plant, np.zeros(0), np.zeros(0)), COMPILING, notify)
    Relaxation(_empty_problem()).improve(Budget(np.inf, 1e-6, 1))


def _empty_problem() -> Problem:
    dtypes = {Counts: np.int64, Floats: np.float64, Amounts: object}
    arrays: dict[str, Any] = {
        name: np.zeros(int(name.endswith("_start")), dtypes.get(kind, np.bool_))
        for name, kind in Problem.__annotations__.items()
        if not hasattr(Problem, name)  # The fields with a default are rules that it has not.
    }
    arrays.update(days=1, scale=1, capacity=np.zeros((0, 1), object))
    return Problem(**arrays)


class Relaxation:
    """Bounds the value of `tier` among plans whose earlier tiers earn at least `floors`.

    Every attribute is valid from the start, and may be read while another thread improves it.
    """

    bound: float
    machine_prices: Floats
    """By machine and day: the value of one more minute."""
    item_prices: Floats
    """By item and day: the value of one more piece that arrives then."""

    def __init__(self, problem: Problem, tier: int = 0, floors: Sequence[float] = ()) -> None:
        if len(floors) != tier:
            raise ValueError("Each earlier tier needs a floor.")
        self._problem, self._floors = problem, np.array(floors, np.float64)
        self._plant, self._line_pool = linear_plant(problem, tier)
        layout = lay_out(self._plant, self._floors)
        self._solver = Pdhg(layout.programme, problem.days, *layout[1:])
        self._gain, self._is_counted = layout.programme.gain, layout.programme.column_group == tier
        self._book = float(self._plant.pool_margin @ self._plant.pool_quantity)
        self._iterations = self._close_runs = 0
        self._closing_seconds = 0.0
        self.bound = np.inf
        self._read()

    @property
    def is_solved(self) -> bool:
        """More time would gain next to nothing."""
        return self._close_runs >= 3

    @property
    def shipments(self) -> Floats:
        """Fractional units, by line and day. They fit the plant only once it is solved."""
        served = np.flatnonzero(self._line_pool >= 0)
        pool, quantity = self._line_pool[served], self._problem.line_quantity[served, None]
        pooled = self._values[: len(self._plant.pool_item)].astype(np.float64)
        excess = np.maximum(pooled.sum(axis=1) / self._plant.pool_quantity, 1)
        so_far = np.cumsum(pooled / excess[:, None], axis=1)
        # A pool's lines are filled one after another, so that few are split.
        order = np.argsort(pool, kind="stable")
        ahead = np.empty(len(served))
        ahead[order] = np.cumsum(quantity[order, 0]) - quantity[order, 0]
        ahead -= (np.cumsum(self._plant.pool_quantity) - self._plant.pool_quantity)[pool]
        shipments = np.zeros((len(self._line_pool), self._problem.days))
        shipments[served] = np.diff((so_far[pool] - ahead[:, None]).clip(0, quantity), prepend=0)
        return shipments

    @property
    def builds(self) -> Floats:
        """Fractional lots, by item and day, released lots included."""
        builds = self._values[len(self._plant.pool_item) :].astype(np.float64)
        builds[:, 0] += self._problem.item_released
        return builds

    def improve(self, budget: Budget, is_stopping: Callable[[], bool] = lambda: False) -> None:
        """Go on from where the last call ended, until solved or out of budget."""
        cells = self._gain.size + 1000
        left = np.inf
        if not budget.is_timed:
            left = budget.core_seconds(budget_size(self._problem)) * CELLS_PER_SECOND / cells

        def is_over() -> bool:
            is_late = budget.is_timed and budget.seconds_left <= self._closing_seconds
            return left <= 0 or is_late or is_stopping()

        while not (self.is_solved or is_over()):
            run = max(FIRST_RUN, int(RUN_GROWTH * self._iterations))
            while self._solver.since_restart < run and not is_over():
                stride = min(CELLS_BETWEEN_CHECKS / cells, run - self._solver.since_restart, left)
                self._solver.advance(int(stride) + 1)
                self._iterations += int(stride) + 1
                left -= int(stride) + 1
            began = time.monotonic()
            self._solver.restart()
            self._read()
            self._closing_seconds = time.monotonic() - began

    def _read(self) -> None:
        point, days, items = self._solver.point, self._problem.days, self._problem.item_count
        prices = point.row_prices[: items + self._problem.machine_count, :days].astype(np.float64)
        if not (np.isfinite(prices).all() and np.isfinite(point.values).all()):
            self._close_runs = 3  # Beyond single precision. What is known stays valid.
            return
        machine_prices, weights = prices[items:].clip(0), point.group_weights.clip(0)
        bound, highest = lagrangian_bound(self._plant, machine_prices, prices[:items], weights)
        bound -= float(weights[:-1] @ self._floors)
        self._values = point.values[: len(self._plant.pool_item) + items, :days].clip(0)
        self.machine_prices, self.item_prices = machine_prices, np.minimum(prices[:items], highest)
        self.bound = min(self.bound, bound)
        earned = np.einsum("ij,ij->i", self._gain, point.values)[self._is_counted]
        estimate = self._plant.constant + earned.sum(dtype=np.float64)
        is_close = abs(bound - estimate) <= TOLERANCE * self._book + 1e-9
        self._close_runs = self._close_runs + 1 if is_close else 0
