"""How the inner search is set for a plant: a blend of six styles, by what the plant is like.

small   So few lots that each matters. It stays warm, and packs each promising mix.
medium  Hundreds of lots, and time for long chains of changes.
large   Many thousands of lots. The relaxation is a good guide, and most choices are plain.
single  Lines that are all or nothing, so that progress takes an exchange of two.
shared  Lines that need a fraction of a lot. The relaxation says little, so it starts hot.
dense   Lots that each serve dozens of lines. Once all are made, dropping a line frees none, so
        capacities start stiff to keep the search away from there.
"""

import numpy as np

from pmd.model import Floats
from pmd.solvers.one_day.swarm.kernel.records import Style
from pmd.solvers.one_day.task import Task

_SIZES = (250, 1500, 20_000)  # the `Task.size` at which small, medium and large apply in full

# fmt: off
_SETTINGS = {
    #                      small  medium large  single shared dense
    "hot":                (0.12,  0.25,  0.25,  0.04,  0.6,   0.6),
    "cold":               (0.12,  0.005, 0.03,  0.011, 0.008, 0.12),
    "frozen":             (0.15,  0.3,   0.2,   0.5,   0.5,   0.25),
    "shift_heat":         (0.13,  0.12,  0.04,  0.3,   0.5,   0.5),
    "soft":               (0.015, 0.004, 0.001, 0.003, 0.08,  0.7),
    "firm":               (0.5,   0.3,   1,     0.13,  0.08,  0.02),
    "hard":               (6,     10,    15,    35,    4,     3),
    "walls_from":         (0.08,  0.42,  0.75,  0.4,   0.75,  0.93),
    "price_rate":         (40,    150,   150,   250,   750,   550),
    "wall_rate":          (45,    45,    45,    130,   70,    350),
    "wall_decay":         (0.5,   0.5,   0.3,   0.22,  0.35,  0.05),
    "soft_tolerance":     (1.8,   2.2,   1.8,   1.2,   2.4,   0.8),
    "wall_tolerance":     (3,     1.2,   1.3,   1.5,   0.8,   0.5),
    "focus":              (0.35,  0.06,  0.15,  0.08,  0.02,  0.02),
    "memory":             (0.1,   0.1,   0.1,   0.09,  0.07,  0.07),
    "boost":              (2.5,   2.5,   4,     28,    7,     5.5),
    "shift_share":        (0.17,  0.2,   0.3,   0.16,  0.13,  0.13),
    "close_share":        (0.005, 0.06,  0.04,  0.02,  0.004, 0.004),
    "pass_share":         (0.04,  0.04,  0.02,  0.001, 0.005, 0.003),
    "scan_share":         (0.5,   0.3,   0.85,  0.3,   0.3,   0.3),
    "far_share":          (0.35,  0.6,   0.7,   0.5,   0.5,   0.5),
    "jump_share":         (0.15,  0.15,  0.3,   0.3,   0.07,  0.07),
    "all_share":          (0.06,  0.05,  0.06,  0.05,  0.2,   0.2),
    "chain_share":        (0.33,  0.3,   0.1,   0.5,   0.7,   0.65),
    "chain_length":       (11,    14,    10,    10,    10,    35),
    "chain_reach":        (0.33,  0.3,   0.45,  0.4,   0.25,  0.18),
    "chain_shifts":       (0.08,  0.06,  0.2,   0.08,  0.35,  0.35),
    "chain_related":      (0.4,   0.2,   0.4,   0.15,  0.27,  0.13),
    "chain_same_way":     (0.5,   0.45,  0.3,   0.2,   0.4,   0.3),
    "shift_chain_length": (9,     12,    10,    5,     5,     5),
    "packing_work":       (40000, 5000,  2000,  2000,  2000,  2000),
    "packing_heat":       (0.012, 0.01,  0.005, 0.01,  0.01,  0.01),
    "packing_reach":      (0.25,  0.14,  0.14,  0.14,  0.14,  0.14),
    "flight":             (2200,  4000,  6000,  500,   2000,  2000),
}
# fmt: on


def style_for(task: Task) -> Style:
    lots = _lots_needed(task)
    is_single = task.most_units == task.demand.minimum

    shared = _ramp((lots < 0.5).sum() / max(1, len(lots)), 0.3, 0.9)
    single = (1 - shared) * _ramp(is_single.sum() / max(1, len(is_single)), 0.2, 0.9)
    dense = shared * _ramp(products_per_lot(task), 7, 15)
    by_size = [np.interp(np.log(task.size + 1), np.log(_SIZES), only) for only in np.eye(3)]
    weights = np.append((1 - shared - single) * np.array(by_size), [single, shared - dense, dense])
    return Style(**{name: np.exp(weights @ np.log(row)) for name, row in _SETTINGS.items()})


def products_per_lot(task: Task) -> float:
    """How many products a lot would serve on average, if everything were made."""
    return float(len(_lots_needed(task)) / max(1, task.supply.most_made.sum()))


def _lots_needed(task: Task) -> Floats:
    """What each product that can be built would need of each of its made parts, in lots."""
    problem, supply = task.problem, task.supply
    units = supply.most_built[problem.bom_product]
    lots = units * supply.bom_quantity / supply.lot_size[problem.bom_part]
    return np.asarray(lots[(units > 0) & (supply.most_made[problem.bom_part] > 0)])


def _ramp(value: float, low: float, high: float) -> float:
    return float(np.clip((value - low) / (high - low), 0, 1))
