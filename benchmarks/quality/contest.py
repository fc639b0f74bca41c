"""Runs a job in a process of its own, and reads what it logged. Needs Linux or macOS."""

import json
import os
import signal
import subprocess
import sys
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from tempfile import NamedTemporaryFile

from benchmarks.quality.runs import Run

REPOSITORY = Path(__file__).parents[2]
RSS_UNITS_PER_MEGABYTE = 2**20 if sys.platform == "darwin" else 2**10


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
    with NamedTemporaryFile("r", encoding="utf-8") as log:
        status, megabytes = _run_worker(job, log.name)
        events = [json.loads(line) for line in log if line.endswith("\n")]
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


def _run_worker(job: Job, log: str) -> tuple[int, float]:
    """Its exit status and peak memory. That starts at this process's, so keep pmd out of here."""
    command = [sys.executable, "-m", "benchmarks.quality.worker", json.dumps(asdict(job)), log]
    with subprocess.Popen(command, cwd=REPOSITORY, stdout=subprocess.DEVNULL) as worker:
        try:
            _, status, usage = os.wait4(worker.pid, 0)
        except KeyboardInterrupt:
            worker.kill()
            raise
        worker.returncode = os.waitstatus_to_exitcode(status)
    return worker.returncode, usage.ru_maxrss / RSS_UNITS_PER_MEGABYTE
