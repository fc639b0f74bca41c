"""A one-day solution as the schedule of a horizon of one day."""

import numpy as np

from pmd.model import Solution
from pmd.model.horizon.solution import HorizonSolution
from pmd.translate.anchor import with_builds
from pmd.translate.horizon import HorizonTranslation
from pmd.translate.one_day import Translation
from pmd.translate.routings import option_numbers


def as_horizon_solution(
    one_day: Translation, solution: Solution, horizon: HorizonTranslation
) -> HorizonSolution:
    machines, plan = one_day.problem.machine_count, solution.plan
    running = np.flatnonzero((one_day.problem.option_resource < machines) & (plan.lots != 0))
    rows = one_day.options.take(running).rename(columns={"part": "item"})
    lots = np.zeros((len(horizon.options), 1), np.int64)
    lots[option_numbers(horizon.options, rows), 0] = plan.lots[running]
    return HorizonSolution(
        with_builds(horizon, lots, plan.units[:, None]),
        solution.bound,
        solution.stop_reason,
        solution.seconds,
        solution.convergence,
        machine_prices=solution.prices[:machines, None],
        item_prices=np.zeros((horizon.problem.item_count, 1)),
        notes=solution.notes,
    )
