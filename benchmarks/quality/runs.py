"""One contender's run on one plant, and the JSON-lines file that collects them."""

import math
from dataclasses import dataclass, field
from pathlib import Path

from benchmarks.workers import newest_runs

OWN = {"auto": "pmd auto", "swarm": "pmd swarm", "exact": "pmd exact"}
PEERS = {"highs": "HiGHS", "cp-sat": "CP-SAT", "scip": "SCIP"}
LABELS = OWN | PEERS


@dataclass(frozen=True)
class Run:
    plant: str
    contender: str
    seed: int
    limit: float
    record: float | None = None  # the best published throughput
    incumbents: list[tuple[float, float]] = field(default_factory=list)  # seconds, throughput
    seconds: float | None = None  # None: it was cut off, or it failed
    bound: float | None = None
    proven: bool = False
    peak_megabytes: float = 0.0
    failure: str | None = None

    @property
    def is_peer(self) -> bool:
        return self.contender in PEERS

    def answers_for(self, limit: float) -> bool:
        """A peer's run also stands for shorter limits. pmd paces itself, so its run does not."""
        return limit <= self.limit if self.is_peer else limit == self.limit

    def found_by(self, time: float) -> float:
        """Making nothing is always feasible."""
        return max([0.0, *(value for seconds, value in self.incumbents if seconds <= time)])

    def value(self, limit: float) -> float:
        """pmd's is the plan that it returned; the tables report any overrun."""
        return self.found_by(limit if self.is_peer else math.inf)


def load(path: Path) -> list[Run]:
    return [Run(**run) for run in newest_runs(path)]
