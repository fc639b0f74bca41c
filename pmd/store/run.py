"""What is recorded about a run."""

from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Literal, TypeAlias
from uuid import uuid4

import pandas as pd

from pmd.domain.plant import Plant
from pmd.settings import Settings

if TYPE_CHECKING:  # It loads pandera, which the commands that only read need not wait for.
    from pmd.domain.result import Result

Trigger: TypeAlias = Literal["manual", "schedule", "replan", "replay", "whatif", "frontier"]
TRIALS = ("whatif", "frontier")
"""The triggers of runs that are never the day's plan."""


@dataclass(frozen=True, eq=False)
class Run:
    """Everything that the store keeps of one run."""

    result: "Result"
    plant: Plant
    settings: Settings
    trigger: Trigger = "manual"
    cause: str | None = None
    """What set it off: the changed files, or a scenario's name."""
    previous_run_id: str | None = None
    """The plan that it followed."""
    frontier: pd.DataFrame | None = None
    """point, throughput, full_lines, total_lines, proven, chosen"""
    run_id: str = field(default_factory=lambda: uuid4().hex[:12])
    created_at: datetime = field(default_factory=lambda: datetime.now(UTC))
