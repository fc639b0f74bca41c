"""Quick ways through many tiers, which could not each have a swarm."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from pmd.model import Floats
from pmd.solvers.one_day.swarm.flight import Pace, fly, has_landed, landing, open_tier, take_off
from pmd.solvers.one_day.swarm.ground import Ground
from pmd.solvers.one_day.task import Draft, Stage
from pmd.solvers.runtime.budget import Budget

PRICE_SHARE = 0.2  # low enough to deter no line that is worth making
_NO_TIER = Stage(-1, np.zeros(0))


def serve_in_full(
    ground: Ground, tier: int, near: Draft, budget: Budget, is_stopping: Callable[[], bool]
) -> Draft | None:
    """A draft that gives the tiers up to this one all they can get, if the lots can be placed."""
    task = ground.task
    spot = ground.spot(task.most_units * (task.demand.tier <= tier), near.lots)
    shop = ground.new_shop(_NO_TIER, ground.style, ground.new_seed())
    take_off(shop, spot, spot)
    work = math.inf if budget.is_timed else budget.work(task.size)
    fly(shop, Pace(work, budget.deadline, lambda: has_landed(shop) or is_stopping()))
    found = landing(shop)
    return ground.draft(found) if found else None


def serve_in_turn(
    ground: Ground,
    tiers: Sequence[int],
    draft: Draft,
    resource_prices: Floats,
    budget: Budget,
    is_stopping: Callable[[], bool],
) -> Draft:
    """Give each tier one short flight, each going on from where the last one landed."""
    # Soft prices keep every lot on an efficient machine, which leaves room for the tiers to come.
    style = ground.style._replace(firm=1e-3, hard=1.0, cold=0.01)
    shop = ground.new_shop(_NO_TIER, style, ground.new_seed())
    least = 0.1 * shop.tally[0]["step_value"] / shop.resources["lot"]
    prices = np.pad(resource_prices, (0, len(least) - len(resource_prices)))
    spot = ground.spot(draft.units, draft.lots)._replace(prices=PRICE_SHARE * (prices + least))
    take_off(shop, spot, spot)
    turns = [-1] * math.ceil(len(tiers) / 10) + list(tiers)  # The first only move lots.
    work = math.inf if budget.is_timed else budget.work(ground.task.size) / len(turns)
    for position, tier in enumerate(turns):
        if budget.is_spent or is_stopping() or not has_landed(shop):
            break
        open_tier(shop, tier)
        deadline = budget.share(1 / (len(turns) - position)).deadline
        fly(shop, Pace(work, deadline, is_stopping), ground.style.walls_from)
    found = landing(shop)
    return ground.draft(found) if found else draft
