"""One particle of the outer swarm, and how it moves."""

import math
from typing import NamedTuple

import numpy as np

from pmd.model import Floats
from pmd.solvers.one_day.local_search.annealing import Position
from pmd.solvers.one_day.local_search.search import LocalSearch


class Move(NamedTuple):
    """Where and how a run of the inner search begins."""

    position: Position
    allowed: Floats | float  # lots, by part
    log_factors: Floats
    changed_settings: dict[str, float]
    progress: float
    seed: int


class Particle:
    """Its position is a plan's lots. It has its own factors on its runs' heat and stiffness."""

    def __init__(self, position: Position, *, is_warm: bool = False) -> None:
        self.position = self.best = position
        self.idle = 0  # generations since its best improved
        self._velocity = np.zeros(len(position.lots))
        self._log_factors = np.zeros(2)
        self._is_warm = is_warm

    def move(
        self, guide: Position | None, local_search: LocalSearch, *, is_one_of_many: bool
    ) -> Move:
        """Move the lots towards its own best and the guide's.

        The mix starts as the most of any of the three, and the inner search cuts it to the lots.
        """
        rng, position, settings = local_search.rng, self.position, local_search.settings
        tuning = local_search.tuning.swarm
        allowed: Floats | float = math.inf
        progress, has_run = 0.0, position.score > -math.inf
        if guide and has_run:
            self._velocity *= tuning.inertia
            for attractor in (self.best, guide):
                self._velocity += (
                    tuning.pull * rng.random(len(position.lots)) * (attractor.lots - position.lots)
                )
            lots = np.rint(position.lots + self._velocity).clip(0)
            units = np.maximum.reduce([position.units, self.best.units, guide.units])
            # Among few particles, the last run was far shorter, and its prices would mislead.
            prices = position.prices if is_one_of_many else local_search.prices
            position, allowed = Position(units, lots, prices), local_search.part_lots(lots)
            progress = tuning.latest_start * rng.random() * is_one_of_many
        elif local_search.shares_lots and not (has_run or self._is_warm):
            # Most of the lines would between them need every lot, and no move leads back.
            allowed = local_search.part_lots(position.lots)
        if self._is_warm and (not has_run or local_search.presolved.anchor):
            # Full heat would melt away the plan that it is meant to repair or stay close to.
            skipped = rng.random() if has_run else tuning.warm_start_share
            progress = max(progress, settings["penalties_from"] * skipped)

        log_factors = (
            tuning.factor_memory * self._log_factors
            + tuning.factor_spread * rng.standard_normal(2) * is_one_of_many
        )
        heat, stiffness = np.exp(log_factors)
        factors = {"hot": heat, "cold": heat, "soft": stiffness, "firm": stiffness}
        changed = {name: settings[name] * factor for name, factor in factors.items()}
        return Move(position, allowed, log_factors, changed, progress, local_search.new_seed())

    def update(self, move: Move, position: Position | None) -> bool:
        """Take the run's plan as the new position, and say whether it is a new best."""
        self.idle += 1
        if position is None:
            return False
        # Sums differ by their order.
        self.position = position._replace(score=float(f"{position.score:.13g}"))
        if self.position.score <= self.best.score:
            return False
        self.best, self._log_factors, self.idle = self.position, move.log_factors, 0
        return True
