"""A replan that keeps the previous plan's promises, unless that gives up too much."""

from dataclasses import replace
from functools import partial

import numpy as np

from pmd.model import Plan
from pmd.model.value import value_by_tier
from pmd.solvers.horizon.bound.relaxation import Relaxation
from pmd.solvers.horizon.context import Context
from pmd.solvers.horizon.incumbent import Incumbent
from pmd.solvers.horizon.mip.goal import Goal, tolerance
from pmd.solvers.horizon.scoring import Scoring
from pmd.solvers.horizon.stage import Stage, is_provable
from pmd.solvers.horizon.swarm.generations import Origin, Swarm
from pmd.solvers.horizon.swarm.objective import weighted_objective
from pmd.solvers.horizon.swarm.particle import Position
from pmd.solvers.horizon.swarm.penalties import resource_prices
from pmd.solvers.horizon.tier_by_tier import Proof, plan_tiers
from pmd.solvers.runtime.budget import Budget
from pmd.solvers.runtime.progress import Progress

STEADY_SHARE, FREE_SHARE = 0.4, 0.6  # of what is left at their start
LOWER_COSTS = 0.2  # the factor on what changes must earn, once they have cost too much
START_WORK = 10_000  # for each choice, before HiGHS takes over on a small plant


def replan(
    context: Context, steady: Incumbent, anchor: Plan, whole: Relaxation, budget: Budget
) -> Proof:
    preferences = steady.scoring.preferences
    may_leave = preferences.most_given_up < 1
    share = STEADY_SHARE if may_leave else 1.0
    is_settled = _search_near(context, steady, anchor, whole, budget.share(share))
    bound = min(whole.bound, np.inf if preferences.known_bound is None else preferences.known_bound)
    budget, lost = budget.after(share), bound - steady.score.value
    is_close = lost <= preferences.most_given_up * abs(bound) and context.problem.tier_count == 1
    if not may_leave or lost <= tolerance(bound) or (is_close and not is_settled):
        return Proof(bound, is_settled)

    free = Incumbent(steady.scoring.without_anchor, steady.schedule, Progress(None))
    proof = plan_tiers(context, free, whole, budget.share(FREE_SHARE))
    steady.progress.warnings += free.progress.warnings
    if gives_up_too_much(steady, steady.schedule, free.schedule):
        # Win back what promises the better plan can keep.
        cheaper = replace(preferences, promise_cost=LOWER_COSTS * preferences.promise_cost)
        scoring = Scoring(context.problem, cheaper, LOWER_COSTS * steady.scoring.lot_change_cost)
        mended = Incumbent(scoring, free.schedule, Progress(None))
        _search_near(context, mended, free.schedule, whole, budget.after(FREE_SHARE))
        is_too_dear = gives_up_too_much(steady, mended.schedule, free.schedule)
        steady.replace(free.schedule if is_too_dear else mended.schedule, "swarm")
    elif not is_settled and steady.scoring.worse_lines(steady.schedule).any():
        _search_near(context, steady, steady.schedule, whole, budget.after(FREE_SHARE))
    earned, best = (value_by_tier(context.problem, each.schedule) for each in (steady, free))
    if all(a >= b - tolerance(b) for a, b in zip(earned[:-1], best[:-1], strict=True)):
        bound = min(bound, proof.bound)
    return Proof(bound, is_settled and proof.is_settled)


def gives_up_too_much(steady: Incumbent, kept: Plan, free: Plan) -> bool:
    """Judged on the first tier that differs by more than the share."""
    problem, share = steady.scoring.problem, steady.scoring.preferences.most_given_up
    for mine, best in zip(value_by_tier(problem, kept), value_by_tier(problem, free), strict=True):
        if abs(best - mine) > share * abs(best) + tolerance(best):
            return best > mine
    return False


def _search_near(
    context: Context, incumbent: Incumbent, start: Plan, whole: Relaxation, budget: Budget
) -> bool:
    """Returns whether the incumbent is proven best among the plans that keep what it keeps."""
    problem, scoring, tuning = context.problem, incumbent.scoring, context.tuning

    def has_everything() -> bool:
        shortfall = scoring.most_by_tier - incumbent.score.by_tier
        return bool((shortfall <= tolerance(float(scoring.most_by_tier.max()))).all())

    prices = resource_prices(context.plant, whole.machine_prices, whole.item_prices)
    position = Position(start, prices, is_packed=True)
    origins = [Origin(position, tuning.walls_from, is_hard) for is_hard in (False, True)]
    if scoring.promise_cost < np.inf:  # Much new work needs the lots packed afresh.
        origins[1] = Origin(Position(start, prices))
    inner = context.inner(weighted_objective(scoring))
    swarm = Swarm(inner, origins, incumbent, context.threads, (context.seed,))
    bonus = scoring.preferences.completion_bonus
    if not is_provable(context, budget, Goal(promised=start.shipments, completion_bonus=bonus)):
        swarm.search(budget, has_everything)
        return has_everything()

    share = min(0.5, context.share_for(START_WORK, budget))
    swarm.search(budget.share(share), has_everything)
    budget, is_settled = budget.after(share), True
    for tier in range(problem.tier_count):
        anchor = scoring.preferences.anchor or start
        kept = np.minimum(*(each.shipments.cumsum(axis=1) for each in (anchor, incumbent.schedule)))
        promised = np.diff(kept, axis=1, prepend=0)
        floors = scoring.without_anchor.of(incumbent.schedule).by_tier[:tier]
        goal = Goal(tier, floors, promised, bonus)
        stage = Stage(context, incumbent, goal, float(scoring.most_by_tier[tier]))
        context.threads.run(partial(stage.prove, budget.share(1 / (problem.tier_count - tier))))
        is_settled &= stage.is_done
    return is_settled
