"""Quick ways through many tiers, which could not each have a swarm."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from pmd.solvers.budget import Budget
from pmd.solvers.swarm.flight import Pace, fly, has_landed, landing, open_tier, take_off
from pmd.solvers.swarm.ground import Ground
from pmd.solvers.task import Draft, Stage

_NO_TIER = Stage(-1, np.zeros(0))


def serve_in_full(
    ground: Ground, tier: int, near: Draft, budget: Budget, is_stopping: Callable[[], bool]
) -> Draft | None:
    """A draft that gives the tiers up to this one all they can get, if the lots can be placed."""
    task = ground.task
    spot = ground.spot(task.most_units * (task.demand.tier <= tier), near.lots)
    shop = ground.new_shop(_NO_TIER, ground.style, ground.new_seed())
    take_off(shop, spot, spot)
    work = min(budget.work(task.size) / (budget.threads if budget.is_timed else 2), 3e3 * task.size)
    fly(shop, Pace(work, budget.deadline, lambda: has_landed(shop) or is_stopping()))
    found = landing(shop)
    return ground.draft(found) if found else None


def serve_in_turn(
    ground: Ground,
    tiers: Sequence[int],
    draft: Draft,
    budget: Budget,
    is_stopping: Callable[[], bool],
) -> Draft:
    """Give each tier one short flight, each going on from where the last one landed."""
    spot = ground.spot(draft.units, draft.lots)
    shop = ground.new_shop(_NO_TIER, ground.style, ground.new_seed())
    take_off(shop, spot, spot)
    work = math.inf if budget.is_timed else budget.work(ground.task.size) / len(tiers)
    for position, tier in enumerate(tiers):
        if budget.is_spent or is_stopping() or not has_landed(shop):
            break
        open_tier(shop, tier)
        deadline = budget.share(1 / (len(tiers) - position)).deadline
        fly(shop, Pace(work, deadline, is_stopping), ground.style.walls_from)
    found = landing(shop)
    return ground.draft(found) if found else draft
