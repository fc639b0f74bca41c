"""One run of the inner search, paced by an amount of work or by the clock."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pmd.model import Floats
from pmd.solvers.one_day.swarm.compiling import compiled_search
from pmd.solvers.one_day.swarm.kernel.records import Shop, Style
from pmd.solvers.one_day.swarm.kernel.search import ANNEAL, LAND, POLISH, TAKE_OFF
from pmd.solvers.runtime.budget import WORK_PER_SECOND

SLICE_WORK = 4e6  # between looks at the clock
FINISH_SHARE = 0.03  # of a flight, for landing and for polishing each
LONGEST_FINISH = 4e7


class Spot(NamedTuple):
    """A plan in the kernel's terms, with the prices that go with it. It need not be feasible."""

    units: Floats
    lots: Floats
    prices: Floats
    score: float = -math.inf


class Pace(NamedTuple):
    work: float
    deadline: float
    is_stopping: Callable[[], bool]


def take_off(shop: Shop, spot: Spot, leader: Spot, allowed: Floats | float = math.inf) -> None:
    """Start from a spot, with the mix cut to the `allowed` lots of each part.

    The leader's score is the one to beat. Repair falls back on its lots, which fit and which
    cover the earlier tiers.
    """
    shop.items["units"], shop.options["lots"] = spot.units, spot.lots
    shop.resources["price"] = spot.prices
    shop.options["kept_lots"], shop.parts["allowed"] = leader.lots, allowed
    shop.tally["target"] = leader.score
    compiled_search()(shop, TAKE_OFF, 0.0, 0.0, 0.0)


def open_tier(shop: Shop, tier: int) -> None:
    """Let the search change this tier's items alone; with -1, only the choice of machines."""
    items = np.arange(*shop.tiers[tier].item()) if tier >= 0 else np.arange(0)
    shop.open_items[: len(items)] = items
    tally = shop.tally[0]
    tally["tier"], tally["item_count"], tally["lively_item_share"] = tier, len(items), 0.0


def set_style(shop: Shop, style: Style) -> None:
    shop.style[0] = tuple(style)


def fly(shop: Shop, pace: Pace, progress: float = 0.0) -> None:
    """Anneal from this point of the schedule to its end, then repair and polish."""
    run_phase = compiled_search()
    began, done = time.monotonic(), 0.0
    while progress < 1 and not pace.is_stopping():
        rest = pace.work - done
        if math.isfinite(pace.deadline):
            now = time.monotonic()
            speed = (done + 1e5) / (now - began + 1e5 / WORK_PER_SECOND)
            left = speed * (pace.deadline - now)
            rest = min(rest, left - 3 * _finish_work(done + left))
        if rest <= 0:
            break
        work = min(rest, SLICE_WORK, 5e5 + done)
        end = 1.0 if work == rest else progress + (1 - progress) * work / rest
        run_phase(shop, ANNEAL, progress, end, work)
        progress, done = end, done + work
    finish = _finish_work(0.0 if pace.is_stopping() else done)
    run_phase(shop, LAND, 1.0, 1.0, finish)
    run_phase(shop, POLISH, 1.0, 1.0, finish)


def has_landed(shop: Shop) -> bool:
    return bool(shop.tally[0]["kept_score"] > -math.inf)


def landing(shop: Shop) -> Spot | None:
    """The best feasible plan of the flight."""
    if not has_landed(shop):
        return None
    arrays = shop.items["kept_units"], shop.options["kept_lots"], shop.resources["price"]
    units, lots, prices = (array.copy() for array in arrays)
    return Spot(units, lots, prices, float(shop.tally[0]["kept_score"]))


def _finish_work(work: float) -> float:
    return min(LONGEST_FINISH, 2e4 + FINISH_SHARE * max(0.0, work))
