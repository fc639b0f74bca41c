"""Repairs an earlier timetable by taking a little work out of the way, so that the rest holds.

A tight timetable passes a delay on to nearly all later work. Putting off the operation that it
strikes first frees that time again.
"""

from dataclasses import replace

import numpy as np

from pmd.model.clock import DAY, NEVER
from pmd.model.timetable import Timetable
from pmd.solvers.runtime.budget import Budget
from pmd.solvers.timetable.context import Context
from pmd.solvers.timetable.drafts import around_new_pins, interleaved
from pmd.solvers.timetable.incumbent import is_less
from pmd.solvers.timetable.insertion import inserted
from pmd.solvers.timetable.particle import InnerSearch

MOST_PUT_OFF = 25
TOLERANCES = (0, 1800, 3 * 3600, 12 * 3600)  # seconds by which an operation may slip


def repaired(context: Context, draft: Timetable, budget: Budget, *, hurries: bool) -> Timetable:
    """`draft` has the earlier times. No operation goes to an earlier day. New work comes last, or
    if it `hurries`, by when it is wanted."""
    was = draft.operations
    is_timed = (was.rank < NEVER) & (was.ends < NEVER) & (was.ends > 0)
    not_before = np.maximum(was.not_before, was.starts // DAY * DAY * is_timed)
    draft = replace(draft, operations=was._replace(not_before=not_before))
    draft = interleaved(draft) if hurries else draft
    inner = context.inner(around_new_pins(context.stakes.shop, draft) or draft)
    net, count = inner.net, len(is_timed)
    is_free = (net.is_running[:count] == 0) & (net.deadline[:count] == NEVER)
    best, least, ranks = inner.dispatch().timetable(), net.tier_loss.copy(), net.rank.copy()
    first_last, putting_off = _first_last(inner), budget.share(0.5)
    for tolerance in TOLERANCES:
        net.rank[:], put_off = ranks, np.zeros(count, bool)
        own = inner.dispatch().timetable().operations
        while put_off.sum() < MOST_PUT_OFF and not putting_off.is_spent:
            has_slipped = is_free & is_timed & (own.ends > was.ends + tolerance)
            has_slipped &= own.rank < own.rank[put_off].min(initial=NEVER)
            if not has_slipped.any():
                break
            first = np.flatnonzero(has_slipped)[own.rank[has_slipped].argmin()]
            put_off[first], net.rank[first] = True, NEVER / 2 + net.rank[first]
            timed = inner.dispatch().timetable()
            own = timed.operations
            if is_less(net.tier_loss, least):
                best, least, first_last = timed, net.tier_loss.copy(), _first_last(inner)
    other = inserted(context, best, is_free & (best.operations.rank >= first_last), budget)
    return other if is_less(context.inner(other).dispatch().net.tier_loss, least) else best


def _first_last(inner: InnerSearch) -> int:
    """The position at which the new work and the work that is put off begin."""
    net = inner.net
    return int(net.position[: len(net.rank)][net.rank >= NEVER / 4].min(initial=NEVER))
