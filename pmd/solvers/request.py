"""What a solver is given."""

from collections.abc import Callable
from dataclasses import dataclass, field

from pmd.model import Improvement, Plan, Preferences, Problem
from pmd.settings.paper import PaperSettings
from pmd.settings.solver import SolverSettings


@dataclass(frozen=True, eq=False)
class Request:
    problem: Problem
    settings: SolverSettings
    paper: PaperSettings = field(default_factory=PaperSettings)
    start: Plan | None = None
    preferences: Preferences = field(default_factory=Preferences)
    progress: Callable[[Improvement], None] | None = None
    notify: Callable[[str], None] | None = None
    """Hears of waits, such as for compiling."""
