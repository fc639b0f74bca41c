"""The annealing's settings for one plant: a blend of those for the six kinds of plant."""

from dataclasses import asdict

import numpy as np

from pmd.model import Floats
from pmd.solvers.one_day.presolve.presolved import Presolved
from pmd.solvers.one_day.search_settings import AnnealingSettings

_SIZES = (250, 1500, 20_000)  # the `Presolved.size` at which small, medium and large apply in full


def blend(settings: AnnealingSettings, presolved: Presolved) -> dict[str, float]:
    weights = kind_weights(presolved)
    return {
        name: float(np.exp(weights @ np.log(value))) if isinstance(value, tuple) else value
        for name, value in asdict(settings).items()
    }


def kind_weights(presolved: Presolved) -> Floats:
    """How far the plant is of each kind. They add up to 1."""
    lots = _lots_needed(presolved)
    is_single = presolved.most_units == presolved.demand.minimum

    shared = _ramp((lots < 0.5).sum() / max(1, len(lots)), 0.3, 0.9)
    single = (1 - shared) * _ramp(is_single.sum() / max(1, len(is_single)), 0.2, 0.9)
    dense = shared * _ramp(products_per_lot(presolved), 7, 15)
    by_size = [np.interp(np.log(presolved.size + 1), np.log(_SIZES), only) for only in np.eye(3)]
    return np.append((1 - shared - single) * np.array(by_size), [single, shared - dense, dense])


def products_per_lot(presolved: Presolved) -> float:
    """How many products a lot would serve on average, if everything were made."""
    return float(len(_lots_needed(presolved)) / max(1, presolved.supply.most_made.sum()))


def _lots_needed(presolved: Presolved) -> Floats:
    """What each product that can be built would need of each of its made parts, in lots."""
    problem, supply = presolved.problem, presolved.supply
    units = supply.most_built[problem.bom_product]
    lots = units * supply.bom_quantity / supply.lot_size[problem.bom_part]
    return np.asarray(lots[(units > 0) & (supply.most_made[problem.bom_part] > 0)])


def _ramp(value: float, low: float, high: float) -> float:
    return float(np.clip((value - low) / (high - low), 0, 1))
