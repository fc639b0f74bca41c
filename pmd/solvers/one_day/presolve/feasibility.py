"""An exact test of candidates that come from outside the swarm: HiGHS works to a tolerance."""

import numpy as np

from pmd.solvers.one_day.presolve.demand import totals_before
from pmd.solvers.one_day.presolve.presolved import Candidate, Presolved
from pmd.solvers.one_day.usage import (
    free_capacity,
    lots_by_step,
    lots_needed,
    pieces_used,
    units_to_build,
)


def trimmed_if_feasible(presolved: Presolved, candidate: Candidate) -> Candidate | None:
    """The candidate without the lots that no order needs, or None if it breaks a limit."""
    problem, demand, fixed = presolved.problem, presolved.demand, presolved.supply.option_fixed
    units = candidate.units
    if ((units > presolved.most_units) | ((units > 0) & (units < demand.minimum))).any():
        return None
    used = pieces_used(problem, units_to_build(problem, demand.product, units))
    needed = lots_needed(problem, used, problem.part_stock).astype(np.int64)
    if needed[np.diff(problem.step_start) == 0].any():
        return None

    unfixed = needed[problem.step_part] - lots_by_step(problem, fixed)
    wanted = np.maximum(unfixed, presolved.supply.step_owed)
    if (lots_by_step(problem, candidate.lots) < wanted).any():
        return None
    before = totals_before(candidate.lots, problem.option_step)
    lots = np.clip(wanted[problem.option_step] - before, 0, candidate.lots)
    return None if (free_capacity(problem, lots + fixed) < 0).any() else Candidate(units, lots)
