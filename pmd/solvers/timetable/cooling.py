"""How the inner search anneals: its guide, its mix of moves and its temperatures."""

import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pmd.solvers.timetable.kernel.annealing import MOVES
from pmd.solvers.timetable.particle import InnerSearch
from pmd.solvers.timetable.tuning import Tuning

WORK_PER_SECOND = 6e6  # on one core, roughly
SLICE_WORK = 300_000  # between two looks at the clock
NO_LOSS = 1e-6


@dataclass(frozen=True)
class Cooling:
    """A stretch of the search on one tier, and the temperatures at its two ends."""

    focus: int
    first: float
    last: float
    work: float
    deadline: float

    def temperature(self, share: float) -> float:
        return float(self.first * (self.last / self.first) ** share)

    def part(self, number: int, count: int, began: float) -> "Cooling":
        first, last = self.temperature(number / count), self.temperature((number + 1) / count)
        deadline = began + (self.deadline - began) * (number + 1) / count
        return Cooling(self.focus, first, last, self.work / count, deadline)


def guide(inner: InnerSearch, focus: int, tuning: Tuning, random: np.random.Generator) -> None:
    """It must come before the dispatch. Operations' figures count in the last tier's weight."""
    net, tally, stakes = inner.net, inner.tally, inner.stakes
    shop, unit = stakes.shop, stakes.unit_loss(focus)
    later = np.arange(stakes.tier_count) - focus
    scale = np.array([unit / stakes.unit_loss(tier) for tier in range(stakes.tier_count)])
    net.tier_weight[:] = scale * (later >= 0) * tuning.later_tier_weight ** later.clip(0, 4)
    money = unit / net.tier_weight[-1]
    tally["focus"], tally["random_state"] = focus, random.integers(1 << 63)
    tally["smoothing"], tally["setup_guide"] = tuning.smoothing, 1e-3 * money
    tally["change_guide"] = max(0, 1 / net.tier_weight[-1] - 1)
    tally["haste"] = tuning.haste * money / shop.typical_seconds
    net.machine_price[:] = (
        tuning.machine_price * money / shop.typical_seconds * shop.machine_pressure
    )

    has_setup_costs = net.option_setup_cost.any() or net.changeover_cost.any()
    *listed, critical_share = tuning.campaign_moves if has_setup_costs else tuning.queue_moves
    shares = dict(zip(MOVES, listed, strict=True))
    if len(net.choice_option) == len(net.choice):
        shares["reassign"] = 0
    if not (net.option_setup.any() or has_setup_costs or net.attribute_count):
        shares["join_campaign"] = 0
    if net.has_holding_costs:
        shares["hold_back"] = 1
    cumulative = np.cumsum(list(shares.values()))
    net.move_shares[:] = *cumulative / cumulative[-1], critical_share


def anneal(
    inner: InnerSearch, cooling: Cooling, is_stopping: Callable[[], bool], tuning: Tuning
) -> None:
    began, work, slices, share = time.monotonic(), min(SLICE_WORK, cooling.work / 20), 0, 0.0
    while share < 1 and not is_stopping() and inner.net.best_loss[cooling.focus] > NO_LOSS:
        inner.tally["temperature"] = cooling.temperature(share)
        inner.tally["patience"] = tuning.patience * cooling.temperature(share)
        inner.anneal(work)
        slices += 1
        elapsed = (time.monotonic() - began) / max(1e-9, cooling.deadline - began)
        share = max(slices * work / cooling.work, elapsed)
