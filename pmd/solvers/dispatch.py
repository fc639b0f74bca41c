"""Plans tier by tier with HiGHS."""

import time
from collections.abc import Callable

import highspy
import numpy as np

from pmd.model import Improvement, Plan, Preferences, Problem, ReleasedLotsDoNotFit, Solution
from pmd.settings.paper import PaperSettings
from pmd.settings.solver import SolverSettings
from pmd.solvers.budget import start_budget
from pmd.solvers.feasibility import trimmed_if_feasible
from pmd.solvers.highs import load
from pmd.solvers.programme import Programme
from pmd.solvers.task import Draft, Stage, Task


def solve(
    problem: Problem,
    settings: SolverSettings,
    *,
    paper: PaperSettings = PaperSettings(),
    start: Plan | None = None,
    preferences: Preferences = Preferences(),
    progress: Callable[[Improvement], None] | None = None,
    notify: Callable[[str], None] | None = None,
) -> Solution:
    began, budget, task = time.monotonic(), start_budget(settings), Task(problem, preferences)
    best = Draft(task.most_units * 0, problem.option_released * 0)
    proven, bound, prices = True, 0.0, np.zeros(len(problem.resource_capacity))
    for tier in range(problem.tier_count):
        stage = Stage(tier, task.tier_values(best.units)[:tier])
        programme = Programme(task, stage, preferences=True)
        highs = load(programme.matrix, whole=True)
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.setOptionValue("time_limit", min(10.0, budget.seconds_left))
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            if task.least_full_lines(stage):
                break
            owed = task.supply.step_owed[problem.option_step] > 0
            raise ReleasedLotsDoNotFit(tuple(np.unique(problem.option_resource[owed]).tolist()))
        proven &= highs.getModelStatus() != highspy.HighsModelStatus.kTimeLimit
        found = programme.draft_of(np.array(highs.getSolution().col_value))
        best = trimmed_if_feasible(task, found) or best
    plain = Programme(task, stage, preferences=False)
    highs = load(plain.matrix, whole=False)
    highs.run()
    duals = np.array(highs.getSolution().row_dual)
    prices = plain.resource_prices(duals) / task.supply.resource_grid
    value, seconds = task.throughput(best), time.monotonic() - began
    bound = value if proven and not task.has_preferences else plain.matrix.bound_from(duals)
    reason = "time_limit" if not proven else "settled" if task.has_preferences else "optimal"
    found_at = (Improvement(1, seconds, value, "highs"),)
    return Solution(task.plan_of(best), bound, reason, seconds, found_at, prices)
