"""What the floor does: the lots, and the use of machines, parts and materials."""

import numpy as np
import pandas as pd

from pmd.explain.columns import MINUTES_PER_HOUR, machine_groups, share
from pmd.model import Floats, Plan
from pmd.model.one_day.usage import Usage
from pmd.translate.one_day import OPTION_KEY, Translation


def plan_lots(translation: Translation, plan: Plan) -> pd.DataFrame:
    problem = translation.problem
    running = np.flatnonzero((plan.lots != 0) & (problem.option_resource < problem.machine_count))
    lots = plan.lots[running]
    keys = translation.options[OPTION_KEY].iloc[running].astype("str").reset_index(drop=True)
    return keys.assign(
        lots=lots,
        released=problem.option_released[running],
        pieces=lots * problem.part_lot_size[problem.option_part[running]],
        minutes=problem.as_floats(lots.astype(object) * problem.option_usage[running]),
    )


def machine_utilization(translation: Translation, usage: Usage, prices: Floats) -> pd.DataFrame:
    plant, problem = translation.plant, translation.problem
    machines = slice(problem.machine_count)
    capacity, load = problem.resource_capacity[machines], usage.resource_load[machines]
    return plant.capacity[["machine"]].assign(
        machine_group=machine_groups(plant),
        capacity_minutes=problem.as_floats(capacity),
        load_minutes=problem.as_floats(load),
        utilization=share(load, capacity),
        hour_value_estimate=np.maximum(prices[machines], 0) * MINUTES_PER_HOUR,
    )


def part_utilization(translation: Translation, usage: Usage) -> pd.DataFrame:
    problem = translation.problem
    return translation.plant.parts[["part"]].assign(
        on_hand=problem.as_floats(problem.part_stock),
        made=problem.as_floats(usage.part_made),
        used=problem.as_floats(usage.part_used),
        utilization=share(usage.part_used, problem.part_stock + usage.part_made),
    )


def material_utilization(translation: Translation, usage: Usage, prices: Floats) -> pd.DataFrame:
    problem = translation.problem
    materials = slice(problem.machine_count, None)
    available, used = problem.resource_capacity[materials], usage.resource_load[materials]
    return translation.plant.materials[["material"]].assign(
        available=problem.as_floats(available),
        used=problem.as_floats(used),
        utilization=share(used, available),
        unit_value_estimate=np.maximum(prices[materials], 0),
    )
