"""What all flights of one solve share: the kernel's view of the task, and its scale."""

import numpy as np

from pmd.model import Floats
from pmd.solvers.one_day.relaxation import Relaxation
from pmd.solvers.one_day.swarm.flight import Spot, open_tier, set_style
from pmd.solvers.one_day.swarm.kernel.records import Shop, Style
from pmd.solvers.one_day.swarm.scale import typical_values
from pmd.solvers.one_day.swarm.shop import Blueprint
from pmd.solvers.one_day.swarm.styles import products_per_lot, style_for
from pmd.solvers.one_day.task import Draft, Stage, Task


class Ground:
    def __init__(self, task: Task, seed: int) -> None:
        self.task = task
        self.rng = np.random.default_rng(seed)
        self.style = style_for(task)
        self.shares_lots = products_per_lot(task) > 1
        self._blueprint = Blueprint(task)
        self._values = typical_values(task)
        shop = self._blueprint.new_shop()
        self.prices: Floats = np.zeros(len(shop.resources))
        self._option_part = shop.steps["part"][shop.options["step"]]
        self._steps_of_part = (shop.parts["end_step"] - shop.parts["first_step"]).clip(1)
        self._owed = np.bincount(shop.steps["part"], shop.steps["owed"], len(shop.parts))
        self._is_drawn = np.arange(len(shop.parts)) >= len(task.problem.part_stock)

    def new_seed(self) -> int:
        return int(self.rng.integers(2**63))

    def new_shop(self, stage: Stage, style: Style, seed: int) -> Shop:
        task, shop = self.task, self._blueprint.new_shop()
        tally = shop.tally[0]
        tally["random_state"], tally["step_count"] = seed, len(shop.open_steps)
        tally["lot_value"], tally["step_value"] = self._values
        shop.options["drop_cost"] = shop.options["add_cost"] * task.is_last(stage)
        if stage.tier > 0 and not task.preferences.completion_bonus:
            least, most = task.unit_limits(stage)
            traders = np.flatnonzero((least < most) & (task.demand.tier < stage.tier))
            shop.traders[: len(traders)], tally["trader_count"] = traders, len(traders)
        set_style(shop, style)
        open_tier(shop, stage.tier)
        return shop

    def take_prices(self, relaxation: Relaxation) -> None:
        stock_prices = relaxation.part_prices[self._blueprint.bought]
        self.prices = np.append(relaxation.resource_prices, stock_prices)

    def spot(self, units: np.ndarray, lots: np.ndarray) -> Spot:
        units = np.minimum(units, self.task.most_units)
        units = np.where(units < self.task.demand.minimum, 0.0, units)
        return Spot(units, self._blueprint.shop_lots(lots), self.prices)

    def draft(self, spot: Spot) -> Draft:
        return Draft(spot.units.astype(np.int64), self._blueprint.draft_lots(spot.lots))

    def part_lots(self, lots: Floats) -> Floats:
        """The lots of each part that a position stands for: the mean over the part's steps."""
        passed = np.bincount(self._option_part, lots, len(self._owed)) - self._owed
        return np.where(self._is_drawn, np.inf, np.rint(passed / self._steps_of_part).clip(0))
