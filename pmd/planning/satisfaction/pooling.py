"""One solution out of several searches, with a bound and a stop reason that hold for its plan."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from pmd.model import Improvement
from pmd.planning.models import AnyModel, AnySolution, model_of
from pmd.planning.satisfaction.effort import is_proven, limit_reached
from pmd.settings import Settings
from pmd.settings.solver import SolverSettings


def pooled_solution(
    model: AnyModel,
    settings: Settings,
    plan: Any,
    searches: Sequence[AnySolution],
    *,
    found_by: str,
    settled: bool = False,
) -> AnySolution:
    """A feasible plan from anywhere, in the light of `searches` of this very problem.

    The first search gives its convergence and prices. `settled`: the plan is proven best for
    some aim other than value.
    """
    first, earned, total = searches[0], model.by_tier(plan), model.value(plan)
    # A bound holds given what the earlier tiers were granted.
    alike = [found for found in searches if model.by_tier(found.plan)[:-1] == earned[:-1]]
    bound = min(found.bound for found in alike) if alike else _bound_without_tiers(model)
    equal = {found.stop_reason for found in alike if model.by_tier(found.plan) == earned}

    reason = limit_reached(settings) if is_proven(first) else first.stop_reason
    if "optimal" in equal:
        reason = "optimal"
    elif settled or "settled" in equal:
        reason = "settled"

    seconds, convergence = sum(found.seconds for found in searches), first.convergence
    if model.by_tier(first.plan) != earned:
        iteration = convergence[-1].iteration + 1 if convergence else 0
        convergence += (Improvement(iteration, seconds, total, found_by),)
    return replace(
        first, plan=plan, bound=bound, stop_reason=reason, seconds=seconds, convergence=convergence
    )


@lru_cache(maxsize=1)  # Each point of a frontier asks.
def _bound_without_tiers(model: AnyModel) -> float:
    one_tier = replace(model.problem, line_tier=np.zeros_like(model.problem.line_tier))
    briefly = Settings(solver=SolverSettings(name="swarm", iterations=1))
    return model_of(one_tier).solve(briefly).bound
