"""What the machines do: their work lists and their load, day by day."""

import numpy as np
import pandas as pd

from pmd.explain.columns import MINUTES_PER_HOUR, dates, rows_of, share, side_by_side
from pmd.model import Counts, Floats, Plan, Problem
from pmd.model.bills import entries_of, levels
from pmd.model.capacity import by_machine, runs_of
from pmd.translate import Translation


def schedule_lots(translation: Translation, plan: Plan, urgency: Counts) -> pd.DataFrame:
    """A work list starts with what waits for the fewest other steps of that day, and among
    those with released lots and then the most urgent. `urgency` is by item and day, lowest first.
    """
    problem = translation.problem
    runs = runs_of(problem, plan)
    item, machine = problem.option_item[runs.option], problem.option_machine[runs.option]
    released = np.where(runs.day == 0, problem.option_released[runs.option], 0)
    steps_before = problem.option_step[runs.option] - problem.step_start[item]
    steps_before += _steps_of_components(problem, plan)[item, runs.day]
    order = np.lexsort((urgency[item, runs.day], released == 0, steps_before, machine, runs.day))
    work_list = (runs.day * problem.machine_count + machine)[order]
    keys = rows_of(translation.options, runs.option[order])
    return side_by_side(dates(translation.plant, runs.day[order]).rename("day"), keys).assign(
        lots=runs.lots[order],
        setup_minutes=problem.as_floats(runs.setup_minutes[order]),
        minutes=problem.as_floats(runs.minutes[order]),
        released=released[order],
        sequence=np.arange(len(order)) - np.searchsorted(work_list, work_list) + 1,
    )


def schedule_load(translation: Translation, plan: Plan, prices: Floats) -> pd.DataFrame:
    plant, problem = translation.plant, translation.problem
    runs = runs_of(problem, plan)
    load, setups = (
        by_machine(problem, runs, x).T.ravel() for x in (runs.minutes, runs.setup_minutes)
    )
    capacity = problem.capacity.T.ravel()
    day, machine = np.indices(problem.capacity.T.shape).reshape(2, -1)
    names = rows_of(plant.capacity[["machine"]], machine)
    return side_by_side(dates(plant, day).rename("day"), names).assign(
        capacity_minutes=problem.as_floats(capacity),
        load_minutes=problem.as_floats(load),
        setup_minutes=problem.as_floats(setups),
        utilization=share(load, capacity),
        hour_value_estimate=np.maximum(prices.T.ravel(), 0) * MINUTES_PER_HOUR,
    )


def _steps_of_components(problem: Problem, plan: Plan) -> Counts:
    """By item and day: the longest chain of that day's steps that its components may pass first."""
    before = np.zeros_like(plan.builds)
    feeds_today = (plan.builds > 0) & (problem.item_lead_days == 0)[:, None]
    step_count = np.diff(problem.step_start)
    for items in reversed(list(levels(problem))):
        row, _ = entries_of(problem.bom_start, items)
        which, day = np.nonzero(feeds_today[problem.bom_component[row]])
        parent, component = problem.bom_parent[row[which]], problem.bom_component[row[which]]
        np.maximum.at(before, (parent, day), before[component, day] + step_count[component])
    return before
