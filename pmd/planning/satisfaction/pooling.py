"""One solution out of several searches, with a bound and a stop reason that hold for its plan."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from pmd.model import Improvement, Plan, Problem, Solution
from pmd.planning.merit import earned, earned_by_tier
from pmd.planning.satisfaction.effort import is_proven, limit_reached
from pmd.settings import Settings
from pmd.settings.solver import SolverSettings
from pmd.solvers import solve


def pooled_solution(
    problem: Problem,
    settings: Settings,
    plan: Plan,
    searches: Sequence[Solution],
    *,
    found_by: str,
    settled: bool = False,
) -> Solution:
    """A feasible plan from anywhere, in the light of `searches` of this very problem.

    The first search gives its convergence and prices. `settled`: the plan is proven best for
    some aim other than value.
    """
    first, by_tier, total = searches[0], earned_by_tier(problem, plan), earned(problem, plan)
    # A bound holds given what the earlier tiers were granted.
    alike = [
        found for found in searches if earned_by_tier(problem, found.plan)[:-1] == by_tier[:-1]
    ]
    bound = min(found.bound for found in alike) if alike else _bound_without_tiers(problem)
    equal = {found.stop_reason for found in alike if earned_by_tier(problem, found.plan) == by_tier}

    reason = limit_reached(settings) if is_proven(first) else first.stop_reason
    if "optimal" in equal:
        reason = "optimal"
    elif settled or "settled" in equal:
        reason = "settled"

    seconds, convergence = sum(found.seconds for found in searches), first.convergence
    if earned_by_tier(problem, first.plan) != by_tier:
        iteration = convergence[-1].iteration + 1 if convergence else 0
        convergence += (Improvement(iteration, seconds, total, found_by),)
    return replace(
        first, plan=plan, bound=bound, stop_reason=reason, seconds=seconds, convergence=convergence
    )


@lru_cache(maxsize=1)  # Each point of a frontier asks.
def _bound_without_tiers(problem: Problem) -> float:
    one_tier = replace(problem, line_tier=np.zeros_like(problem.line_tier))
    briefly = Settings(solver=SolverSettings(name="swarm", iterations=1))
    return solve(one_tier, briefly).bound
