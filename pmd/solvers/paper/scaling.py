"""The paper gives g and epsilon in its own plant's hours and money. This carries them over."""

from typing import NamedTuple

import numpy as np

from pmd.model import Floats
from pmd.model.arrays import owners
from pmd.settings.paper import PaperSettings
from pmd.solvers.paper.encoding import Encoding

# The larger test earned 16,928 in 48 machine hours, with an outer g of 1,500 an hour.
PENALTY_PER_EARNING = 1500 / (16928 / 48)
# Epsilon was 1,000 beside a throughput of 6,654, and 3,000 beside 16,928.
EPSILON_SHARE = 1 / 6


class Scales(NamedTuple):
    outer_penalty: Floats  # by resource: money for a minute, or a unit of material, too many
    inner_penalty: float
    epsilon: float


def scales_for(encoding: Encoding, parameters: PaperSettings) -> Scales:
    problem = encoding.problem
    # A machine that is down, or a material that is out, counts as having room for one lot.
    room = encoding.capacity.copy()
    np.maximum.at(room, problem.option_resource, encoding.usage)
    room[room == 0] = 1
    machines = np.unique(problem.option_resource[encoding.on_machine])
    minutes = float(room[machines].sum()) or 1.0
    throughput = _expected_throughput(encoding, minutes)

    # Overdrawing a material by a tenth is like overrunning an average machine's day by a tenth.
    as_minutes = minutes / max(len(machines), 1) / room
    as_minutes[: problem.machine_count] = 1
    per_hour = _given(parameters.outer_penalty, PENALTY_PER_EARNING * throughput / (minutes / 60))
    return Scales(
        outer_penalty=per_hour / 60 * as_minutes,
        inner_penalty=_given(parameters.inner_penalty, 2 * _most_earned_by_a_piece(encoding)),
        epsilon=_given(parameters.epsilon, EPSILON_SHARE * throughput),
    )


def _given(setting: float | None, default: float) -> float:
    return default if setting is None else setting


def _expected_throughput(encoding: Encoding, minutes: float) -> float:
    """The order book's value, times the share of its work that these minutes could do."""
    problem, products = encoding.problem, encoding.products
    used = products.use_quantity * products.demand[products.use_product]
    pieces = np.bincount(owners(products.use_start), used, len(problem.part_lot_size))
    step_lots = (pieces / problem.part_lot_size)[problem.step_part]
    option_lots = (step_lots / np.diff(problem.option_start))[problem.option_step]
    work = float((option_lots * encoding.usage)[encoding.on_machine].sum())
    return float(products.slice_margin @ products.slice_quantity) * minutes / max(work, minutes)


def _most_earned_by_a_piece(encoding: Encoding) -> float:
    """With an inner g above this, using a piece that is not there never pays."""
    products = encoding.products
    best_margin = products.slice_margin[encoding.demand.slice_start[:-1]]
    return float((best_margin[products.use_product] / products.use_quantity).max(initial=0))
