"""An exact test of drafts that come from outside the swarm: HiGHS works to a tolerance."""

import numpy as np

from pmd.model.one_day.usage import totals
from pmd.solvers.one_day.demand import totals_before
from pmd.solvers.one_day.task import Draft, Task


def trimmed_if_feasible(task: Task, draft: Draft) -> Draft | None:
    """The draft without the lots that no order needs, or None if it breaks a limit."""
    problem, demand, fixed = task.problem, task.demand, task.supply.option_fixed
    units = draft.units
    if ((units > task.most_units) | ((units > 0) & (units < demand.minimum))).any():
        return None
    built = (
        totals(demand.product, units, len(problem.product_stock)) - problem.product_stock
    ).clip(0)
    used = totals(
        problem.bom_part, problem.bom_quantity * built[problem.bom_product], len(problem.part_stock)
    )
    lot_size = problem.part_lot_size.astype(object) * problem.scale
    needed = (-((problem.part_stock - used) // lot_size)).clip(0).astype(np.int64)
    if needed[np.diff(problem.step_start) == 0].any():
        return None

    step_count = len(problem.step_part)
    unfixed = needed[problem.step_part] - totals(problem.option_step, fixed, step_count)
    wanted = np.maximum(unfixed, task.supply.step_owed)
    if (totals(problem.option_step, draft.lots, step_count) < wanted).any():
        return None
    before = totals_before(draft.lots, problem.option_step)
    lots = np.clip(wanted[problem.option_step] - before, 0, draft.lots)
    capacity = problem.resource_capacity
    load = totals(problem.option_resource, problem.option_usage * (lots + fixed), len(capacity))
    return None if (load > capacity).any() else Draft(units, lots)
