"""Machines for the steps that released lots have yet to pass. Every plan starts from this."""

import math
from dataclasses import replace

import numpy as np

from pmd.model import ReleasedLotsDoNotFit
from pmd.solvers.one_day.exact import fit_released_lots
from pmd.solvers.one_day.relaxation import relax
from pmd.solvers.one_day.stage import StageSearch
from pmd.solvers.one_day.swarm.tiers import serve_in_full
from pmd.solvers.one_day.task import Draft, Stage
from pmd.solvers.runtime.budget import Budget

# Whatever the limit: running over it is better than refusing lots that do fit.
QUICK_TRY = Budget(math.inf, iterations=1, threads=1)
LONG_TRY = replace(QUICK_TRY, iterations=30)
EXACT_SECONDS = 20.0


def place_released_lots(search: StageSearch, *, may_branch: bool) -> Draft:
    """A draft that serves no line. Raises `ReleasedLotsDoNotFit` if none is found."""
    ground, task, is_stopping = search.ground, search.ground.task, search.threads.stopping.is_set
    nothing = Draft(np.zeros_like(task.most_units), np.zeros_like(task.supply.option_fixed))
    if not task.supply.step_owed.any():
        return nothing
    draft = serve_in_full(ground, -1, search.start or nothing, QUICK_TRY, is_stopping)
    if draft is None:
        first_tier = Stage(task.tiers[0], np.zeros(task.tiers[0]))
        relaxation = relax(task, first_tier, LONG_TRY, is_stopping)
        ground.take_prices(relaxation)
        near = Draft(nothing.units, np.rint(relaxation.lots).astype(np.int64))
        draft = serve_in_full(ground, -1, near, LONG_TRY, is_stopping)
    if draft is None and may_branch:
        draft = fit_released_lots(task, EXACT_SECONDS, is_stopping)
    if draft is None:
        is_owed = task.supply.step_owed[task.problem.option_step] > 0
        raise ReleasedLotsDoNotFit(tuple(np.unique(task.problem.option_resource[is_owed]).tolist()))
    return draft
