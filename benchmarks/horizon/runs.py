"""What a contender is asked to do on one plant, and what came of it."""

from dataclasses import dataclass, field

OWN = {"auto": "pmd auto", "swarm": "pmd swarm", "exact": "pmd exact"}
PEERS = {"greedy": "Greedy", "highs": "HiGHS", "scip": "SCIP", "relax-and-fix": "Relax-and-fix"}
LABELS = OWN | PEERS


@dataclass(frozen=True)
class Job:
    folder: str
    contender: str
    limit: float
    seeds: list[int]
    threads: int
    target: float | None = None


@dataclass(frozen=True)
class Run:
    plant: str
    contender: str
    seed: int
    limit: float
    target: float | None = None

    lines: int = 0
    book: float = 0.0  # the margin of all open lines
    value: float | None = None  # None: it found no plan
    bound: float | None = None
    on_time: int = 0  # lines that are complete on their first day
    incumbents: list[tuple[float, float]] = field(default_factory=list)  # seconds, value
    rejected: int = 0  # plans that failed the exact check

    seconds: float | None = None  # None: it was cut off, or it failed
    outside_seconds: float | None = None  # reading, explaining, verifying and storing
    peak_megabytes: float = 0.0
    failure: str | None = None

    def value_at(self, moment: float) -> float | None:
        return max((value for seconds, value in self.incumbents if seconds <= moment), default=None)
