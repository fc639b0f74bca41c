"""Machines for the steps that released lots have yet to pass. Every plan starts from this."""

import math
from dataclasses import replace

import numpy as np

from pmd.solvers.one_day.day_problem import ReleasedLotsDoNotFit
from pmd.solvers.one_day.mip.exact import fit_released_lots
from pmd.solvers.one_day.mip.relaxation import relax
from pmd.solvers.one_day.presolve.presolved import Candidate, Stage
from pmd.solvers.one_day.stages.short_searches import serve_in_full
from pmd.solvers.one_day.stages.stage_search import StageSearch
from pmd.solvers.runtime.budget import Budget

# Whatever the limit: running over it is better than refusing lots that do fit.
QUICK_TRY = Budget(math.inf, iterations=1, threads=1)
LONG_TRY = replace(QUICK_TRY, iterations=30)
EXACT_SECONDS = 20.0


def place_released_lots(search: StageSearch, *, may_branch: bool) -> Candidate:
    """A candidate that serves no line. Raises `ReleasedLotsDoNotFit` if none is found."""
    local_search, presolved, is_stopping = (
        search.local_search,
        search.local_search.presolved,
        search.threads.stopping.is_set,
    )
    nothing = Candidate(
        np.zeros_like(presolved.most_units), np.zeros_like(presolved.supply.option_fixed)
    )
    if not presolved.supply.step_owed.any():
        return nothing
    candidate = serve_in_full(local_search, -1, search.start or nothing, QUICK_TRY, is_stopping)
    if candidate is None:
        first_tier = Stage(presolved.tiers[0], np.zeros(presolved.tiers[0]))
        relaxation = relax(presolved, first_tier, LONG_TRY, is_stopping)
        local_search.take_prices(relaxation.resource_prices, relaxation.part_prices)
        near = Candidate(nothing.units, np.rint(relaxation.lots).astype(np.int64))
        candidate = serve_in_full(local_search, -1, near, LONG_TRY, is_stopping)
    if candidate is None and may_branch:
        candidate = fit_released_lots(presolved, EXACT_SECONDS, is_stopping)
    if candidate is None:
        is_owed = presolved.supply.step_owed[presolved.problem.option_step] > 0
        raise ReleasedLotsDoNotFit(
            tuple(np.unique(presolved.problem.option_resource[is_owed]).tolist())
        )
    return candidate
