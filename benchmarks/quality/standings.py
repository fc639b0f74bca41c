"""All the runs on one plant, and what they show together."""

import math
from collections import defaultdict
from dataclasses import dataclass

from benchmarks.quality.runs import Run


def reaches(value: float, goal: float) -> bool:
    """Allows for the peers' floating-point objectives."""
    return value >= goal or math.isclose(value, goal, rel_tol=1e-8)


@dataclass(frozen=True)
class Standings:
    plant: str
    runs: list[Run]

    @property
    def limits(self) -> list[float]:
        return sorted({run.limit for run in self.runs})

    @property
    def record(self) -> float | None:
        return self.runs[-1].record

    @property
    def optimum(self) -> float | None:
        return max((run.value(run.limit) for run in self.runs if run.proven), default=None)

    @property
    def bound(self) -> float | None:
        return min((run.bound for run in self.runs if run.bound is not None), default=None)

    def at(self, contender: str, limit: float) -> list[Run]:
        """For each seed, the shortest run that answers for this limit."""
        longest_first = sorted(self.runs, key=lambda run: -run.limit)
        fitting = (r for r in longest_first if r.contender == contender and r.answers_for(limit))
        return list({run.seed: run for run in fitting}.values())

    def values(self, contender: str, limit: float) -> list[float]:
        return [run.value(limit) for run in self.at(contender, limit)]


def by_plant(runs: list[Run]) -> list[Standings]:
    grouped = defaultdict(list)
    for run in runs:
        grouped[run.plant].append(run)
    return [Standings(*entry) for entry in grouped.items()]
