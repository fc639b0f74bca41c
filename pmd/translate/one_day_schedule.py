"""A one-day solution as the schedule of a horizon of one day."""

import numpy as np

from pmd.model import Counts, Solution
from pmd.model.horizon.netting import requirements
from pmd.model.horizon.schedule import Schedule
from pmd.model.horizon.solution import HorizonSolution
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
        _with_builds(horizon, lots, plan.units[:, None]),
        solution.bound,
        solution.stop_reason,
        solution.seconds,
        solution.convergence,
        machine_prices=solution.prices[:machines, None],
        item_prices=np.zeros((horizon.problem.item_count, 1)),
        notes=solution.notes,
    )


def _with_builds(translation: HorizonTranslation, lots: Counts, shipments: Counts) -> Schedule:
    """A one-day plan says what the machines run. Assembly follows from what it ships."""
    problem = translation.problem
    builds = np.zeros((problem.item_count, problem.days), np.int64)
    is_first_step = problem.option_step == problem.step_start[problem.option_item]
    np.add.at(builds, problem.option_item[is_first_step], lots[is_first_step])
    is_assembled = problem.item_is_made & (np.diff(problem.step_start) == 0)
    needed = requirements(problem, shipments.sum(axis=1), problem.item_stock)
    builds[is_assembled, 0] = needed.lots[is_assembled]
    return Schedule(builds, lots, shipments)
