"""From a problem with a clock to a feasible timetable with its bound."""

import math
from dataclasses import replace

import numpy as np

from pmd.model import Solution, StopReason
from pmd.model.by_days import plan_of
from pmd.model.clock import NEVER
from pmd.model.timetable import Timetable
from pmd.settings.solver import SolverSettings
from pmd.solvers.request import Request
from pmd.solvers.runtime import background
from pmd.solvers.runtime.budget import Budget, start_budget
from pmd.solvers.runtime.progress import Progress
from pmd.solvers.runtime.threads import Threads
from pmd.solvers.timetable.bound import relaxation
from pmd.solvers.timetable.day_start import day_start
from pmd.solvers.timetable.drafts import completed, merged, neighbours
from pmd.solvers.timetable.first_timetable import dispatched, retimed
from pmd.solvers.timetable.incumbent import Incumbent
from pmd.solvers.timetable.kernel.entry import run_action
from pmd.solvers.timetable.loading import warm_up
from pmd.solvers.timetable.particle import InnerSearch, settled
from pmd.solvers.timetable.plain import searches
from pmd.solvers.timetable.plain.relinking import relink
from pmd.solvers.timetable.plain.structure import is_makespan, is_tardiness
from pmd.solvers.timetable.shop import Shop
from pmd.solvers.timetable.stakes import FIRST_TIER, Stakes
from pmd.solvers.timetable.swarm import (
    WORK_PER_SECOND,
    Cooling,
    Particle,
    Search,
    fly,
    prepare,
)
from pmd.solvers.timetable.tuning import Tuning

MOST_INTERPRETED = 3000  # operations


def solve(request: Request, tuning: Tuning = Tuning()) -> Solution:
    problem, settings, shop = request.problem, request.settings, Shop(request.problem)
    stakes = Stakes(shop, request.preferences, settings.change_cost)
    start = request.start.timetable if request.start else None
    draft = completed(shop, start or Timetable.empty())
    is_cold = len(draft.operations.option) < MOST_INTERPRETED and background.stands_in(warm_up)
    kernel = run_action.interpreted if is_cold else warm_up(request.notify)
    if not is_cold and shop.never_closes:
        searches.warm_up(request.notify)
    progress, budget = Progress(request.progress), start_budget(settings)
    with Threads(budget.threads) as threads:
        first = (retimed if start else dispatched)(stakes, draft, kernel)
        incumbent = Incumbent(stakes, settled(stakes, first, kernel), progress)
        last = int(
            incumbent.timetable.shipments.leaves.max(
                initial=shop.clock.horizon * (not len(incumbent.timetable.shipments.leaves))
            )
        )
        pricing = threads.start(
            lambda: relaxation(shop, last, budget.share(0.5), threads.stopping.is_set)
        )
        search = Search(stakes, kernel, threads, incumbent, tuning)
        if not is_cold and not start:
            first = _better_start(search, draft, first, settings, budget)
        if not is_cold:
            _improve(search, first, budget.share(0.96), settings.seed)
            _tidy(search, budget, settings.seed)
        bound, machine_prices, item_prices = pricing.result()
    value = float(stakes.value_by_tier(incumbent.timetable).sum())
    reason: StopReason = "time_limit" if budget.is_timed else "iterations"
    return Solution(
        plan_of(problem, incumbent.timetable),
        bound,
        "optimal" if math.isclose(value, bound, rel_tol=1e-9, abs_tol=1e-6) else reason,
        progress.seconds,
        tuple(progress.improvements),
        machine_prices,
        item_prices,
        (*progress.warnings, *[background.NOTE] * is_cold),
    )


def _is_overloaded(stakes: Stakes, timetable: Timetable) -> bool:
    """Whether so much is left unshipped that the mix matters more than the order of work."""
    problem, shipments = stakes.shop.problem, timetable.shipments
    return bool(problem.line_margin[shipments.line] @ shipments.units < 0.98 * problem.book)


def _better_start(
    search: Search, draft: Timetable, first: Timetable, settings: SolverSettings, budget: Budget
) -> Timetable:
    stakes, shop, kernel, tuning = search.stakes, search.stakes.shop, search.kernel, search.tuning
    found_by = "dispatch"
    if _is_overloaded(stakes, search.incumbent.timetable):
        limits = (
            {"time_limit": tuning.day_share * budget.seconds_left + 0.01} if budget.is_timed else {}
        )
        slack = min(tuning.slack * len(shop.levels), 0.15)
        draft = completed(shop, day_start(shop, first, settings.model_copy(update=limits), slack))
        found_by = "days"
    timed = dispatched(stakes, draft, kernel, budget.share(0.1 if found_by == "days" else 0.04))
    return timed if search.incumbent.offer(settled(stakes, timed, kernel), found_by) else first


def _plain_search(
    inner: InnerSearch, tuning: Tuning
) -> searches.TabuSearch | searches.Annealing | None:
    """With single lots that all ship there is no mix to choose, and only the order of work is left."""
    if (inner.draft.orders.lots > 1).any() or (inner.leaving()[1] >= NEVER).any():
        return None
    if is_makespan(inner.net):
        return searches.TabuSearch(inner.net, tuning)
    if is_tardiness(inner.net):
        return searches.Annealing(inner.net, tuning, inner.stakes.unit_loss(FIRST_TIER))
    return None


def _improve(search: Search, first: Timetable, budget: Budget, seed: int) -> None:
    """Tier by tier, each with a share of the time by its worth."""
    stakes, tuning = search.stakes, search.tuning
    inner = InnerSearch(stakes, first, search.kernel).dispatch()
    if plain := _plain_search(inner, tuning):
        start = searches.Position(
            math.inf, inner.net.position[: len(inner.net.choice)] * 1.0, inner.net.choice
        )
        best = relink(plain, start, search.threads, budget, seed, tuning)
        timed = inner.follow(best.head, best.choice).timetable()
        search.incumbent.offer(settled(stakes, timed, search.kernel), "swarm")
        return
    count = max(2, budget.threads) if budget.is_timed else 2
    particles = [Particle(first, np.random.default_rng((seed, x))) for x in range(count)]
    size = len(first.operations.option)
    work = 3000.0 * (size + 10) ** 2  # More than this finds nothing more.
    if budget.iterations is not None:
        work = min(work, budget.iterations * 100 * (size + 2000))
    shares = np.append((0.3, 0.1), np.sqrt(stakes.book / max(stakes.book.sum(), 1e-9)) + 0.02)
    for focus in range(stakes.tier_count):
        if search.incumbent.losses[focus] < 1e-6:
            continue
        share, unit = shares[focus] / shares[focus:].sum(), stakes.unit_loss(focus)
        # A search that has little time for its size cannot repair what heat has undone.
        at_hand = min(work, budget.seconds_left * WORK_PER_SECOND) * share / (size + 10) ** 2
        hot = unit * tuning.first_temperature * float(np.clip(at_hand / 100, 0.4, 20))
        if focus == stakes.tier_count - 1 and (paid := first.operations.setup_cost).any():
            hot = max(hot, paid[paid > 0].mean() * min(0.5, at_hand / 1000))
        if stakes.change_cost and focus >= FIRST_TIER:
            hot = min(hot, stakes.change_cost / 4)
        cold = hot / tuning.cooling
        deadline = budget.share(share).deadline if budget.is_timed else math.inf
        fly(search, particles, Cooling(focus, hot, cold, work * share, deadline), budget)
        for particle in particles:
            particle.position, particle.best_losses = search.incumbent.timetable, None


def _tidy(search: Search, budget: Budget, seed: int) -> None:
    """Among timetables that lose no more: fewer work orders, fewer setups, sooner work."""
    stakes, incumbent, kernel = search.stakes, search.incumbent, search.kernel
    _merge(search, budget.share(0.6))
    inner = InnerSearch(stakes, incumbent.timetable, kernel)
    tuning, focus = (
        replace(search.tuning, smoothing=0, machine_price=0),
        stakes.tier_count - 1,
    )
    prepare(inner, focus, tuning, np.random.default_rng(seed))
    inner.dispatch()
    work = 2000.0 * len(inner.net.sequence)
    seconds = budget.seconds_left / 2 if budget.is_timed else math.inf
    search.threads.run(lambda: inner.anneal(min(work, seconds * WORK_PER_SECOND)))
    inner.return_to_best()
    incumbent.offer(settled(stakes, inner.timetable(), kernel), "tidying")


def _merge(search: Search, budget: Budget) -> None:
    """Try all pairs at once, and halve a set that loses."""
    stakes, incumbent, kernel = search.stakes, search.incumbent, search.kernel
    tries, share = 200, 1.0
    random = np.random.default_rng(0)
    while tries and not budget.is_spent:
        tries -= 1
        first, second = neighbours(stakes.shop, incumbent.timetable)
        if not len(first):
            return
        chosen = random.permutation(len(first))[: math.ceil(share * len(first))]
        draft = merged(incumbent.timetable, first[chosen], second[chosen])
        timed = InnerSearch(stakes, draft, kernel).dispatch().timetable()
        if not incumbent.offer(settled(stakes, timed, kernel), "tidying"):
            share /= 2
            tries = min(tries, 3 * len(first)) if len(chosen) == 1 else tries
