"""What all runs of one solve share: the kernel's view of the problem, its settings and scale."""

import numpy as np

from pmd.model import Floats
from pmd.solvers.one_day.local_search.annealing import Position, open_tier
from pmd.solvers.one_day.local_search.blending import blend, products_per_lot
from pmd.solvers.one_day.local_search.kernel.records import SETTINGS, State
from pmd.solvers.one_day.local_search.scale import typical_values
from pmd.solvers.one_day.local_search.template import StateTemplate
from pmd.solvers.one_day.presolve.presolved import Candidate, Presolved, Stage
from pmd.solvers.one_day.search_settings import SearchSettings


class LocalSearch:
    def __init__(self, presolved: Presolved, seed: int, tuning: SearchSettings) -> None:
        self.presolved, self.tuning = presolved, tuning
        self.rng = np.random.default_rng(seed)
        self.settings = blend(tuning.annealing, presolved)
        self.shares_lots = products_per_lot(presolved) > 1
        self._template = StateTemplate(presolved, self.settings)
        self._values = typical_values(presolved)
        state = self._template.new_state()
        self.prices: Floats = np.zeros(len(state.resources))
        self._option_part = state.steps["part"][state.options["step"]]
        self._steps_of_part = (state.parts["end_step"] - state.parts["first_step"]).clip(1)
        self._owed = np.bincount(state.steps["part"], state.steps["owed"], len(state.parts))
        self._is_drawn = np.arange(len(state.parts)) >= len(presolved.problem.part_stock)

    def new_seed(self) -> int:
        return int(self.rng.integers(2**63))

    def new_state(self, stage: Stage, seed: int, **changed: float) -> State:
        """The state for one run, with any `changed` settings."""
        presolved, state = self.presolved, self._template.new_state()
        tally = state.tally[0]
        tally["random_state"], tally["step_count"] = seed, len(state.open_steps)
        tally["lot_value"], tally["step_value"] = self._values
        state.options["drop_cost"] = state.options["add_cost"] * presolved.is_last(stage)
        if stage.tier >= 0:
            state.promises["cost"] = presolved.promise_costs(stage)
        # A trade compares items' values, so these must be throughput alone.
        if stage.tier > 0 and not (presolved.preferences.completion_bonus or len(state.promises)):
            least, most = presolved.unit_limits(stage)
            traders = np.flatnonzero((least < most) & (presolved.demand.tier < stage.tier))
            state.traders[: len(traders)], tally["trader_count"] = traders, len(traders)
        settings = self.settings | changed
        state.settings[0] = tuple(settings[name] for name in SETTINGS.names or ())
        open_tier(state, stage.tier)
        return state

    def take_prices(self, resource_prices: Floats, part_prices: Floats) -> None:
        stock_prices = part_prices[self._template.bought]
        self.prices = np.append(resource_prices, stock_prices)

    def position(self, units: np.ndarray, lots: np.ndarray) -> Position:
        units = np.minimum(units, self.presolved.most_units)
        units = np.where(units < self.presolved.demand.minimum, 0.0, units)
        return Position(units, self._template.kernel_lots(lots), self.prices)

    def candidate(self, position: Position) -> Candidate:
        return Candidate(
            position.units.astype(np.int64), self._template.candidate_lots(position.lots)
        )

    def part_lots(self, lots: Floats) -> Floats:
        """The lots of each part that a position stands for: the mean over the part's steps."""
        passed = np.bincount(self._option_part, lots, len(self._owed)) - self._owed
        return np.where(self._is_drawn, np.inf, np.rint(passed / self._steps_of_part).clip(0))
