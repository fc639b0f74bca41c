"""One particle of the outer swarm, and how it moves."""

import math
from typing import NamedTuple

import numpy as np

from pmd.model import Floats
from pmd.solvers.one_day.swarm.flight import Spot
from pmd.solvers.one_day.swarm.ground import Ground
from pmd.solvers.one_day.swarm.kernel.records import Style

INERTIA = 0.4
PULL = 1.0
TEMPER_SPREAD = 0.5
TEMPER_MEMORY = 0.7
LATEST_START = 0.6


class Launch(NamedTuple):
    """Where and how a flight of the inner search begins."""

    spot: Spot
    allowed: Floats | float  # lots, by part
    temper: Floats
    style: Style
    progress: float
    seed: int


class Particle:
    """Its position is a plan's lots. Its temper scales the heat and stiffness of its flights."""

    def __init__(self, spot: Spot, *, is_warm: bool = False) -> None:
        self.spot = self.best = spot
        self.idle = 0  # generations since its best improved
        self._velocity = np.zeros(len(spot.lots))
        self._temper = np.zeros(2)
        self._is_warm = is_warm

    def launch(self, guide: Spot | None, ground: Ground, *, in_crowd: bool) -> Launch:
        """Move the lots towards its own best and the guide's.

        The mix starts as the most of any of the three, and the inner search cuts it to the lots.
        """
        rng, spot, style = ground.rng, self.spot, ground.style
        allowed: Floats | float = math.inf
        progress, has_flown = 0.0, spot.score > -math.inf
        if guide and has_flown:
            self._velocity *= INERTIA
            for attractor in (self.best, guide):
                self._velocity += PULL * rng.random(len(spot.lots)) * (attractor.lots - spot.lots)
            lots = np.rint(spot.lots + self._velocity).clip(0)
            units = np.maximum.reduce([spot.units, self.best.units, guide.units])
            # With no crowd, the last flight was far shorter, and its prices would mislead.
            prices = spot.prices if in_crowd else ground.prices
            spot, allowed = Spot(units, lots, prices), ground.part_lots(lots)
            progress = LATEST_START * rng.random() * in_crowd
        elif ground.shares_lots and not (has_flown or self._is_warm):
            # Most of the lines would between them need every lot, and no move leads back.
            allowed = ground.part_lots(spot.lots)
        if self._is_warm and (not has_flown or ground.task.anchor):
            # Full heat would melt away the plan that it is meant to repair or stay close to.
            progress = max(progress, style.walls_from * (rng.random() if has_flown else 0.8))

        temper = TEMPER_MEMORY * self._temper + TEMPER_SPREAD * rng.standard_normal(2) * in_crowd
        heat, stiffness = np.exp(temper)
        style = style._replace(
            hot=style.hot * heat,
            cold=style.cold * heat,
            soft=style.soft * stiffness,
            firm=style.firm * stiffness,
        )
        return Launch(spot, allowed, temper, style, progress, ground.new_seed())

    def land(self, launch: Launch, spot: Spot | None) -> bool:
        """Take the flight's plan as the new position, and say whether it is a new best."""
        self.idle += 1
        if spot is None:
            return False
        self.spot = spot._replace(score=float(f"{spot.score:.13g}"))  # Sums differ by their order.
        if self.spot.score <= self.best.score:
            return False
        self.best, self._temper, self.idle = self.spot, launch.temper, 0
        return True
