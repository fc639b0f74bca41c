"""The [solver] section."""

from typing import Literal, TypeAlias

from pydantic import Field

from pmd.settings.section import Section

SolverName: TypeAlias = Literal["auto", "swarm", "exact", "paper", "paper-basic", "paper-ga"]
Policy: TypeAlias = Literal["tiers", "throughput"]


class SolverSettings(Section):
    name: SolverName = "auto"
    time_limit: float | None = Field(default=None, gt=0)
    """Seconds. With neither limit set: 10 s, or 100 iterations for the paper's algorithms."""
    iterations: int | None = Field(default=None, ge=1)
    """Replaces the time limit, and makes a run repeatable."""
    seed: int = Field(default=0, ge=0, lt=2**63)
    threads: int | None = Field(default=None, ge=1)
    """Default: the cores available."""
    policy: Policy = "tiers"
    change_cost: float = Field(default=0.2, ge=0)
    """What a replan must earn to add or remove a lot, as a share of an average lot's throughput."""
    promise_cost: float = Field(default=0.5, ge=0)
    """What a replan must earn to make a line later or shorter, as a share of an average line's
    margin."""
    steady_within_percent: float = Field(default=0.5, ge=0, le=100)
    """The most throughput that a replan gives up to stay close to the previous plan."""
