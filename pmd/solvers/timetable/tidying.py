"""Among timetables that lose no more: fewer work orders, fewer setups, sooner work."""

import math
from dataclasses import replace

import numpy as np

from pmd.solvers.runtime.budget import Budget
from pmd.solvers.timetable.context import Context
from pmd.solvers.timetable.cooling import WORK_PER_SECOND, guide
from pmd.solvers.timetable.drafts import merged, neighbours

MOST_MERGES = 200
WORK_PER_NODE = 2000


def tidy(context: Context, budget: Budget) -> None:
    random = np.random.default_rng(context.seed)
    _merge(context, budget.share(0.5), random)
    inner = context.inner(context.incumbent.timetable)
    tuning = replace(context.tuning, smoothing=0, machine_price=0, haste=1e-5)
    guide(inner, context.stakes.tier_count - 1, tuning, random)
    work = min(WORK_PER_NODE * len(inner.net.sequence), budget.seconds_left / 2 * WORK_PER_SECOND)
    context.threads.run(lambda: inner.dispatch().anneal(work))
    inner.return_to_best()
    context.offer(inner.timetable(), "tidying")
    _merge(context, budget, random)


def _merge(context: Context, budget: Budget, random: np.random.Generator) -> None:
    """Try all pairs at once, and fewer after each set that loses."""
    share, failures = 1.0, 0
    for _ in range(MOST_MERGES):
        timetable = context.incumbent.timetable
        first, second = neighbours(context.stakes.shop, timetable)
        if failures >= 3 * len(first) or budget.is_spent:
            return
        chosen = random.permutation(len(first))[: math.ceil(share * len(first))]
        draft = merged(timetable, first[chosen], second[chosen])
        if not context.offer(context.inner(draft).dispatch().timetable(), "tidying"):
            share, failures = share / 2, failures + 1
