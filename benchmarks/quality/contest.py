"""Runs a job in a process of its own, and reads what it logged."""

import signal
from dataclasses import dataclass, replace
from pathlib import Path

from benchmarks.quality.runs import Run
from benchmarks.workers import run_worker


@dataclass(frozen=True)
class Job:
    folder: str
    contender: str
    limit: float
    seeds: list[int]
    threads: int = 2
    record: float | None = None


def contest(job: Job) -> list[Run]:
    """A run for each seed. Give a peer one seed a job, since an overrun ends the process."""
    events, status, megabytes = run_worker("benchmarks.quality.worker", job)
    plant = Path(job.folder).name
    runs = {
        seed: Run(plant, job.contender, seed, job.limit, job.record, peak_megabytes=megabytes)
        for seed in job.seeds
    }
    for event in events:
        seed = event.pop("seed")
        if "incumbent" in event:
            runs[seed].incumbents.append(tuple(event["incumbent"]))
        else:
            runs[seed] = replace(runs[seed], **event)
    failure = None if status in (0, -signal.SIGALRM) else f"exit status {status}"
    return [replace(run, failure=failure) if run.seconds is None else run for run in runs.values()]
