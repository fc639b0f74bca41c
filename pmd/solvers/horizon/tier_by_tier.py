"""A search from scratch: the tiers in order, each keeping what the earlier ones were granted."""

from typing import NamedTuple

import numpy as np

from pmd.model.value import unit_earnings
from pmd.solvers.horizon.bound.relaxation import Relaxation
from pmd.solvers.horizon.context import Context
from pmd.solvers.horizon.incumbent import Incumbent
from pmd.solvers.horizon.mip.goal import Goal
from pmd.solvers.horizon.stage import Stage
from pmd.solvers.horizon.swarm.generations import Origin, Swarm
from pmd.solvers.horizon.swarm.objective import tier_objective, weighted_objective
from pmd.solvers.horizon.swarm.particle import Position, rounded
from pmd.solvers.horizon.swarm.passes import filled
from pmd.solvers.horizon.swarm.penalties import resource_prices
from pmd.solvers.runtime.budget import Budget

LEAST_STAGE_WORK = 500  # for each choice; with less, a tier keeps its greedy plan


class Proof(NamedTuple):
    bound: float
    """The most value of any plan that earns each earlier tier as much as this one."""
    is_settled: bool


def fill(context: Context, incumbent: Incumbent, budget: Budget) -> None:
    inner = context.inner(weighted_objective(incumbent.scoring))
    incumbent.offer(filled(inner, incumbent.schedule, lambda: budget.is_spent), "greedy")


def plan_tiers(context: Context, incumbent: Incumbent, whole: Relaxation, budget: Budget) -> Proof:
    """`whole` is the relaxation with the tiers left aside."""
    problem, scoring = context.problem, incumbent.scoring
    bonus = scoring.preferences.completion_bonus
    lines = np.bincount(problem.line_tier, minlength=problem.tier_count)
    weights = np.sqrt(lines + 1)
    bounds, is_settled = [], True
    for tier in range(problem.tier_count):
        goal = Goal(tier, incumbent.score.by_tier[:tier], completion_bonus=bonus)
        stage = Stage(context, incumbent, goal, float(scoring.most_by_tier[tier]))
        has_room = scoring.most_by_tier[tier:] > np.array(incumbent.score.by_tier[tier:]) + 1e-6
        share = weights[tier] / (weights[tier] + weights[tier + 1 :] @ has_room[1:])
        least = context.share_for(LEAST_STAGE_WORK, budget)
        if not stage.is_done and (least < 1 or problem.tier_count == 1):
            share = min(1.0, max(share, least))
            before = incumbent.schedule
            _search(context, incumbent, stage, goal, whole, budget.share(share))
            budget = budget.after(share)
            if tier < problem.tier_count - 1 and incumbent.schedule is not before:
                fill(context, incumbent, budget)
        bounds.append(min(stage.bound, scoring.most_by_tier[tier] - bonus * lines[tier]))
        is_settled &= stage.is_done
    return Proof(float(sum(bounds)), is_settled)


def _search(
    context: Context,
    incumbent: Incumbent,
    stage: Stage,
    goal: Goal,
    whole: Relaxation,
    budget: Budget,
) -> None:
    problem, plant, tier = context.problem, context.plant, goal.tier
    bonuses = goal.completion_bonus * np.bincount(problem.line_tier, minlength=tier + 1)
    relaxation = whole
    if problem.tier_count > 1:
        floors = np.array(goal.floors) - bonuses[:tier]
        relaxation = context.relax(Relaxation(problem, tier, floors.tolist()), budget)
    stage.bound = min(stage.bound, relaxation.bound + bonuses[tier])

    granted, is_earlier = incumbent.schedule, problem.line_tier < tier
    start = rounded(plant, relaxation.shipments)
    start.shipments[is_earlier] = granted.shipments[is_earlier]
    gains = unit_earnings(problem) * (start.shipments - granted.shipments)
    if gains[problem.line_tier == tier].sum() < 0:
        start = granted  # The relaxation has had too little time.
    # Floors make the prices of whatever the earlier tiers need arbitrary.
    priced = whole if tier else relaxation
    prices = resource_prices(plant, priced.machine_prices, priced.item_prices)
    origins = [Origin(Position(start, prices))]
    if tier:  # Lots that were packed tight for the earlier tiers may not be packed again.
        origins.append(Origin(Position(granted, prices, is_packed=True)))
    inner = context.inner(tier_objective(problem, goal.completion_bonus, tier, granted.shipments))
    stage.search(Swarm(inner, origins, incumbent, context.threads, (context.seed, tier)), budget)
