"""Simultaneous perturbation (Spall, 1992): two solves a round, however many knobs there are."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from benchmarks.tune.knobs import Knob

SPREAD = 0.35  # of a knob's log, either way
FIRST_STEP = 0.08


def tune(
    knobs: Sequence[Knob],
    difference: Callable[[dict[str, float], dict[str, float], int], float],
    rounds: int,
    seed: int,
) -> dict[str, float]:
    """`difference` says how much better its first values do than its second in that round.

    Only its sign counts, so plants of any size have the same say.
    """
    rng, logs = np.random.default_rng(seed), np.zeros(len(knobs))
    highest = np.log([knob.most / knob.value for knob in knobs])

    def values(at: np.ndarray) -> dict[str, float]:
        return {knob.name: knob.times(math.exp(x)) for knob, x in zip(knobs, at, strict=True)}

    path = [logs]
    for number in range(rounds):
        way = rng.choice((-1.0, 1.0), len(knobs))
        lead = difference(values(logs + SPREAD * way), values(logs - SPREAD * way), number)
        step = FIRST_STEP / (1 + 10 * number / rounds) ** 0.6
        logs = np.minimum(logs + step * np.sign(lead) * way, highest)
        path.append(logs)
    return values(np.mean(path[len(path) // 2 :], axis=0))  # steadier than the last point
