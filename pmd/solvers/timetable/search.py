"""From a problem with a clock to a feasible timetable with its bound."""

import math
import time
from dataclasses import replace

from pmd.model import Preferences, Solution, StopReason
from pmd.model.by_days import plan_of
from pmd.model.clock import NEVER
from pmd.model.timetable import Timetable
from pmd.solvers.horizon import horizon_search
from pmd.solvers.request import Request
from pmd.solvers.runtime import background
from pmd.solvers.runtime.budget import Budget, start_budget
from pmd.solvers.runtime.progress import Progress
from pmd.solvers.runtime.threads import Threads
from pmd.solvers.timetable.bound import relaxation
from pmd.solvers.timetable.context import Context
from pmd.solvers.timetable.drafts import completed, interleaved, without_work_done
from pmd.solvers.timetable.first_timetable import dispatched, retimed
from pmd.solvers.timetable.incumbent import Incumbent
from pmd.solvers.timetable.kernel.entry import run_action
from pmd.solvers.timetable.loading import warm_up
from pmd.solvers.timetable.mixing import FEWEST_BY_DAYS, first_mix, remix
from pmd.solvers.timetable.particle import settled
from pmd.solvers.timetable.plain import searches
from pmd.solvers.timetable.plain.relinking import relinked
from pmd.solvers.timetable.repair import repaired
from pmd.solvers.timetable.shop import Shop
from pmd.solvers.timetable.stakes import Stakes
from pmd.solvers.timetable.swarm import fly
from pmd.solvers.timetable.tidying import tidy
from pmd.solvers.timetable.tuning import Tuning

MOST_INTERPRETED = 3000  # operations


def solve(request: Request, tuning: Tuning = Tuning()) -> Solution:
    problem, settings, shop = request.problem, request.settings, Shop(request.problem)
    start = request.start and request.start.timetable
    start = start and without_work_done(shop, start)
    stakes = Stakes(shop, request.preferences, settings.change_cost)
    is_unchanged = request.preferences.known_bound is not None
    draft = start if start and is_unchanged else completed(shop, start or Timetable.empty())
    is_cold = len(draft.operations.option) < MOST_INTERPRETED and background.stands_in(warm_up)
    kernel = run_action.interpreted if is_cold else warm_up(request.notify)
    if shop.never_closes and not (is_cold or start):
        searches.warm_up(request.notify)
    progress, budget = Progress(request.progress), start_budget(settings)
    with Threads(budget.threads) as threads:
        first = (retimed if start else dispatched)(stakes, draft, kernel)
        incumbent = Incumbent(stakes, settled(stakes, first, kernel), progress)
        context = Context(stakes, kernel, threads, incumbent, tuning, settings.seed)
        last = int(incumbent.timetable.shipments.leaves.max(initial=0))
        pricing = threads.start(
            lambda: relaxation(shop, last, budget.share(0.5), threads.stopping.is_set)
        )
        stands = is_unchanged or _anchor_stands(context, request.preferences)
        if not (is_cold or stands):
            _search(context, draft, first, request, budget)
        bound, machine_prices, item_prices = pricing.result()
    value = float(stakes.value_by_tier(incumbent.timetable).sum())
    reason: StopReason = "time_limit" if budget.is_timed else "iterations"
    return Solution(
        plan_of(problem, incumbent.timetable),
        bound,
        "optimal" if math.isclose(value, bound, rel_tol=1e-12, abs_tol=1e-6) else reason,
        progress.seconds,
        tuple(progress.improvements),
        machine_prices,
        item_prices,
        (*progress.warnings, *[background.NOTE] * is_cold),
    )


def _search(
    context: Context, draft: Timetable, first: Timetable, request: Request, budget: Budget
) -> None:
    first = _better_start(context, draft, first, request, budget)
    settings, tuning = request.settings, context.tuning
    if _is_mended(context, draft):
        budget = budget.share(tuning.mended_share)
    if _lacks_a_mix(context, draft):
        budget = _after_loading(budget, request)
        first = first_mix(context, first, settings, budget.share(tuning.day_share))
        fly(context, first, budget.share(0.95 - tuning.remix_share))
        remix(context, settings, budget.share(0.8 if budget.is_timed else tuning.remix_share))
    elif request.problem.validity or not relinked(context, first, budget.share(0.98)):
        fly(context, first, budget.share(0.95))
    tidy(context, budget)


def _anchor_stands(context: Context, preferences: Preferences) -> bool:
    """If nothing is new and all of it still holds, a search could only move work about."""
    stakes, timetable = context.stakes, context.incumbent.timetable
    is_kept = not (len(stakes.worse_lines(timetable)) or stakes.changes(timetable))
    return preferences.is_routine and is_kept


def _better_start(
    context: Context, draft: Timetable, first: Timetable, request: Request, budget: Budget
) -> Timetable:
    """The best of the repairs of an earlier timetable, and of more dispatching rules."""
    stakes, kernel = context.stakes, context.kernel
    if request.start:
        has_new_work = (draft.operations.rank > NEVER).any()
        for hurries in (False, True)[: 1 + int(has_new_work)]:
            timed = repaired(context, draft, budget.share(0.4), hurries=hurries)
            first = timed if context.offer(timed, "repair") else first
        # What was held back for an earlier repair may now go sooner.
        draft = interleaved(draft)
        draft = replace(
            draft, operations=draft.operations._replace(not_before=draft.operations.not_before * 0)
        )
        timed = retimed(stakes, draft, kernel)
        first = timed if context.offer(timed, "dispatch") else first
    timed = dispatched(stakes, draft, kernel, budget.share(0.04))
    first = timed if context.offer(timed, "dispatch") else first
    return first


def _is_mended(context: Context, draft: Timetable) -> bool:
    """Whether a little new work has found room without breaking a promise. Someone is waiting."""
    stakes, is_new = context.stakes, draft.operations.rank > NEVER
    is_replan = stakes.change_cost and not stakes.keeps_every_promise
    is_little = 0 < is_new.sum() < 0.05 * len(is_new)
    return bool(
        is_replan and is_little and not len(stakes.worse_lines(context.incumbent.timetable))
    )


def _lacks_a_mix(context: Context, draft: Timetable) -> bool:
    """Whether much goes unshipped, and most of the work is new."""
    shipments, stakes = context.incumbent.timetable.shipments, context.stakes
    problem, anchor = stakes.shop.problem, stakes.anchor
    kept = len(anchor.operations.option) if anchor else 0
    # Only a plan by days weighs one day's bill against another's.
    fewest = 0 if problem.validity else FEWEST_BY_DAYS
    # A plan by days passes all steps on one day, so it is a poor guide to long routings.
    has_long_routings = len(draft.operations.option) > 3 * len(draft.orders.item)
    enough = (0.85 if has_long_routings else 0.98) * problem.book
    is_overloaded = problem.line_margin[shipments.line] @ shipments.units < enough
    has_a_choice = is_overloaded or problem.validity
    return bool(has_a_choice and len(draft.operations.option) > max(fewest, 2 * kept))


def _after_loading(budget: Budget, request: Request) -> Budget:
    """The clock stands still while the search by days is loaded."""
    began = time.monotonic()
    horizon_search.warm_up(request.notify)
    return replace(budget, deadline=budget.deadline + time.monotonic() - began)
