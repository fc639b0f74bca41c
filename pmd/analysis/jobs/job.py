"""One solve as a value that can be sent to another machine, and the runner that takes it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Protocol, TypeAlias

from pmd.model import Plan, Preferences, Problem, Solution
from pmd.planning.satisfaction.trade import solve_for_satisfaction
from pmd.settings import Settings

Pending: TypeAlias = Callable[[], Solution]
"""Waits for a job, and returns its solution or raises its error. Call it once."""


@dataclass(frozen=True, eq=False)
class Job:
    label: str
    problem: Problem
    settings: Settings
    start: Plan | None = None
    preferences: Preferences = Preferences()


def run_job(job: Job, notify: Callable[[str], None] | None = None) -> Solution:
    return solve_for_satisfaction(
        job.problem, job.settings, start=job.start, preferences=job.preferences, notify=notify
    )


class Runner(Protocol):
    @property
    def slots(self) -> int:
        """How many jobs can run at once."""

    def submit(self, job: Job) -> Pending: ...


@dataclass(frozen=True)
class LocalRunner:
    """Runs one job at a time, with every core, so that equal time is equal effort."""

    run: Callable[[Job], Solution] = run_job
    slots: int = 1

    def submit(self, job: Job) -> Pending:
        return partial(self.run, job)


def run_all(runner: Runner, jobs: Iterable[Job]) -> list[Solution]:
    submitted = [runner.submit(job) for job in jobs]
    return [pending() for pending in submitted]
