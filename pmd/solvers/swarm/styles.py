"""How the inner search is set for a plant: a blend of three styles, by what the plant is like."""

import numpy as np

from pmd.solvers.swarm.kernel.records import Style
from pmd.solvers.task import Task

MANY_LOTS = Style()
SHARED_LOTS = Style(hot=.75,cold=.016,frozen=.45,soft=.1,firm=.03,hard=14,walls_from=.62,price_rate=600,wall_rate=130,wall_decay=.4,soft_tolerance=2,wall_tolerance=.45,focus=.04,memory=.05,boost=3.5,shift_share=.12,close_share=.005,jump_share=.11,all_share=.08,chain_share=.6,chain_length=7,chain_reach=.25,chain_shifts=.2,chain_related=.22,chain_same_way=.5,shift_chain_length=6)
FEW_LOTS = Style(hot=.25,cold=.012,frozen=.6,soft=.05,firm=.5,hard=40,walls_from=.55,price_rate=20,wall_rate=110,wall_decay=.23,soft_tolerance=2.2,wall_tolerance=1.6,focus=.2,memory=.16,boost=6,shift_share=.23,close_share=.025,jump_share=.1,all_share=.04,chain_share=.55,chain_length=13,chain_reach=.5,chain_shifts=.33,chain_related=.3,chain_same_way=.4,shift_chain_length=13)
SINGLE = Style(hot=.03,cold=.013,frozen=.5,soft=.0036,firm=.12,hard=40,walls_from=.5,price_rate=310,wall_rate=138,wall_decay=.23,soft_tolerance=1.26,wall_tolerance=1.3,focus=.044,memory=.066,boost=25,shift_share=.16,close_share=.04,jump_share=.3,all_share=.05,chain_share=.53,chain_length=8,chain_reach=.4,chain_shifts=.08,chain_related=.37,chain_same_way=.2,shift_chain_length=5)


def style_for(task: Task) -> Style:
    problem, supply = task.problem, task.supply
    units = supply.most_built[problem.bom_product]
    is_made = (units > 0) & (supply.most_made[problem.bom_part] > 0)
    if not is_made.any():
        return FEW_LOTS
    lots = (units * supply.bom_quantity / supply.lot_size[problem.bom_part])[is_made]
    shared = _ramp(float(np.mean(lots < 0.5)), 0.3, 0.9)
    single = _ramp(float(np.mean(task.most_units == task.demand.minimum)), 0.2, 0.9)
    few = 1 - _ramp(np.log(task.size), np.log(250), np.log(1200))
    style = _blend(_blend(MANY_LOTS, SINGLE, single), SHARED_LOTS, shared)
    return _blend(style, FEW_LOTS, few)


def _ramp(value: float, low: float, high: float) -> float:
    return float(np.clip((value - low) / (high - low), 0, 1))


def _blend(first: Style, second: Style, share: float) -> Style:
    return Style(*(a ** (1 - share) * b**share for a, b in zip(first, second, strict=True)))
