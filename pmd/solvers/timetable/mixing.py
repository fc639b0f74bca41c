"""The mix where not every line fits. The search by days chooses it, and the clock then times it."""

import numpy as np

from pmd.model.timetable import Timetable
from pmd.settings.solver import SolverSettings
from pmd.solvers.horizon import horizon_search
from pmd.solvers.request import Request
from pmd.solvers.runtime.budget import Budget
from pmd.solvers.timetable.context import Context
from pmd.solvers.timetable.cooling import NO_LOSS, WORK_PER_SECOND, Cooling, anneal, guide
from pmd.solvers.timetable.first_timetable import dispatched
from pmd.solvers.timetable.incumbent import is_less
from pmd.solvers.timetable.particle import InnerSearch
from pmd.solvers.timetable.periods import Periods, period_edges
from pmd.solvers.timetable.stakes import FIRST_TIER

FEWEST_BY_DAYS = 50  # operations; the swarm alone finds the mix of fewer
KEEPING_BUSY = 30.0, 0.0  # as a dispatching rule


def first_mix(
    context: Context, timed: Timetable, settings: SolverSettings, budget: Budget
) -> Timetable:
    """The better of the timetable given, and a new one around its firm orders."""
    shop, tuning = context.stakes.shop, context.tuning
    planning, size = budget.share(tuning.planning_share), shop.problem.size
    affordable = planning.work(size) / tuning.period_work / size * shop.problem.days
    is_large = len(timed.operations.option) > FEWEST_BY_DAYS  # Few delays add up to little.
    # Lead days keep levels apart already, and only whole days count them exactly.
    has_lead_days = shop.problem.item_lead_days[shop.problem.item_is_made] > 0
    is_divided = is_large and has_lead_days.sum() < len(has_lead_days) / 4
    edges = period_edges(shop, min(tuning.periods, affordable) * is_divided)
    periods = Periods(shop, timed, timed.orders.firm >= 0, edges, tuning.slack * is_large)
    draft = _planned(periods, settings, planning)
    mixed = dispatched(context.stakes, draft, context.kernel, rule=KEEPING_BUSY)
    mixed = _annealed(context, mixed, budget.after(tuning.planning_share))
    return mixed if context.offer(mixed, "days") else timed


def remix(context: Context, settings: SolverSettings, budget: Budget) -> None:
    """Keep the machines' work, and share out what it yields anew: first with a part of their idle
    time, which the clock may not bear out, and then with none."""
    shop, incumbent = context.stakes.shop, context.incumbent
    days = period_edges(shop, 1)
    for slack, share in ((0.5, 0.5), (1.0, 0.9)):
        if budget.is_spent:
            return
        timed = incumbent.timetable
        is_kept = (timed.orders.firm >= 0) | ~shop.problem.item_is_assembled[timed.orders.item]
        periods = Periods(shop, timed, is_kept, days, slack)
        draft = _planned(periods, settings, budget.share(share * 0.7))
        context.offer(context.inner(draft).dispatch().timetable(), "days")


def _planned(periods: Periods, settings: SolverSettings, budget: Budget) -> Timetable:
    limit: dict[str, float] = {"time_limit": budget.seconds_left + 0.01}
    if budget.iterations is not None:
        limit = {"iterations": max(1, round(budget.iterations))}
    request = Request(periods.problem, settings.model_copy(update=limit))
    return periods.draft_of(horizon_search.solve(request).plan)


def _annealed(context: Context, timed: Timetable, budget: Budget) -> Timetable:
    """One part that misses the horizon's end stops every line that needs it. The swarm would drop
    those lines' work at once, so they first get a chance to fit."""
    stakes, tuning = context.stakes, context.tuning
    losing = context.inner(timed).dispatch().net.tier_loss[FIRST_TIER:] > NO_LOSS
    focus, size = FIRST_TIER + int(losing.argmax()), len(timed.operations.option) + 10
    hot = stakes.unit_loss(focus) * tuning.temperature * tuning.fitting_heat
    work = min(100.0 * size**2, budget.core_seconds(size) * WORK_PER_SECOND) + 1
    cooling = Cooling(focus, hot, hot / tuning.cooling, work, budget.deadline)

    def search(lane: int) -> InnerSearch:
        inner = context.inner(timed)
        guide(inner, focus, tuning, np.random.default_rng((context.seed, lane)))
        anneal(inner.dispatch(), cooling, context.threads.stopping.is_set, tuning)
        inner.return_to_best()
        return inner

    first, second = context.threads.map(search, range(2), budget.threads)
    return (second if is_less(second.net.tier_loss, first.net.tier_loss) else first).timetable()
