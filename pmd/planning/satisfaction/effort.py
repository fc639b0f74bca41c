"""Dividing a time limit, or a number of iterations, among several solves."""

from math import ceil

from pmd.model import Solution, StopReason
from pmd.settings import Settings
from pmd.solvers.runtime.budget import DEFAULT_SECONDS


def with_solver(settings: Settings, **changes: object) -> Settings:
    return settings.model_copy(update={"solver": settings.solver.model_copy(update=changes)})


def without_risk(settings: Settings) -> Settings:
    """For a plan on the way to another, whose chances nobody reads."""
    return settings.model_copy(update={"risk": settings.risk.model_copy(update={"runs": 0})})


def with_share(settings: Settings, share: float) -> Settings:
    """The settings of a solve that gets this share of the limit."""
    if iterations := settings.solver.iterations:
        return with_solver(settings, iterations=ceil(iterations * share))
    return with_solver(settings, time_limit=_seconds(settings) * share)


def share_spent(settings: Settings, solution: Solution, allowed: float = 1.0) -> float:
    """The share of the limit that a solve took. Under iterations the clock must play no part."""
    if settings.solver.iterations:
        return 0.0 if is_proven(solution) else allowed
    return solution.seconds / _seconds(settings)


def is_proven(solution: Solution) -> bool:
    return solution.stop_reason in ("optimal", "settled")


def limit_reached(settings: Settings) -> StopReason:
    return "iterations" if settings.solver.iterations else "time_limit"


def _seconds(settings: Settings) -> float:
    return settings.solver.time_limit or DEFAULT_SECONDS
