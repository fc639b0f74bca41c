"""A first timetable: the best of some dispatching rules, or an earlier timetable timed again."""

import numpy as np

from pmd.model import Preferences, Problem
from pmd.model.timetable import Timetable
from pmd.solvers.runtime.budget import Budget
from pmd.solvers.timetable.drafts import around_new_pins, completed, with_fixed_work_in_place
from pmd.solvers.timetable.incumbent import is_less
from pmd.solvers.timetable.loading import warm_up
from pmd.solvers.timetable.particle import InnerSearch, Kernel, settled
from pmd.solvers.timetable.shop import Shop
from pmd.solvers.timetable.stakes import FIRST_TIER, Stakes

FIRST_RULE = 3.0, 2.0
"""The weight of an operation's start against its urgency, and of its setup against its start."""
NO_WAITING = 1000.0  # as the weight of the start
MOST_RULES = 60


def dispatched(
    stakes: Stakes,
    draft: Timetable,
    kernel: Kernel,
    budget: Budget | None = None,
    rule: tuple[float, float] = FIRST_RULE,
) -> Timetable:
    """By the first rule. With a budget also by due date, and by random rules while it lasts."""
    inner, random = InnerSearch(stakes, draft, kernel), np.random.default_rng(0)
    drafted, count = inner.net.rank.copy(), len(draft.operations.rank)
    best, least = inner.dispatch(*rule).timetable(), inner.net.tier_loss.copy()
    is_free = inner.net.is_firm[:count] == 0
    needed = [inner.latest_starts(pace) for pace in (1, 2, 5)] if budget else []
    share, latest, weights, rechooses = 1.0, 0, (NO_WAITING, 0.0), False
    for _ in range(MOST_RULES if budget else 0):
        mixed = share * needed[latest] + (1 - share) * drafted[:count]
        inner.net.rank[:count] = np.where(is_free, mixed, drafted[:count])
        if is_less(inner.dispatch(*weights, rechooses=rechooses).net.tier_loss, least):
            best, least = inner.timetable(), inner.net.tier_loss.copy()
        if budget and budget.is_spent:
            break
        share, latest = random.choice((0, 0.5, 1)), int(random.integers(len(needed)))
        weights = 10 ** random.uniform(0, 3), random.choice((0, 1, 3, 10))
        rechooses = random.random() < 0.5
    return _with_fixed_work(stakes, best, least, kernel)


def by_due_date(problem: Problem) -> Timetable:
    """A floor with no plan: a machine that comes free takes the waiting work that is due first."""
    stakes, kernel = Stakes(Shop(problem), Preferences(), 0), warm_up()
    inner = InnerSearch(stakes, completed(stakes.shop, Timetable.empty()), kernel).dispatch()
    latest = inner.latest_starts(1)
    np.copyto(inner.net.rank[: len(latest)], latest, where=inner.net.is_running[: len(latest)] == 0)
    return settled(stakes, inner.dispatch(NO_WAITING).timetable(), kernel)


def retimed(stakes: Stakes, draft: Timetable, kernel: Kernel) -> Timetable:
    inner = InnerSearch(stakes, draft, kernel).dispatch()
    if reranked := around_new_pins(stakes.shop, draft):
        other = InnerSearch(stakes, reranked, kernel).dispatch()
        inner = other if is_less(other.net.tier_loss, inner.net.tier_loss) else inner
    return _with_fixed_work(stakes, inner.timetable(), inner.net.tier_loss, kernel)


def _with_fixed_work(
    stakes: Stakes, timed: Timetable, losses: np.ndarray, kernel: Kernel
) -> Timetable:
    if not losses[:FIRST_TIER].any():
        return timed
    inner = InnerSearch(stakes, with_fixed_work_in_place(stakes.shop, timed), kernel).dispatch()
    return inner.timetable() if is_less(inner.net.tier_loss, losses) else timed
