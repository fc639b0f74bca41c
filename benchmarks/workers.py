"""Jobs in processes of their own, and files that collect their results. Needs Linux or macOS."""

import json
import os
import subprocess
import sys
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any, NamedTuple

REPOSITORY = Path(__file__).parents[1]
RSS_UNITS_PER_MEGABYTE = 2**20 if sys.platform == "darwin" else 2**10


class Finished(NamedTuple):
    events: list[dict[str, Any]]
    status: int
    peak_megabytes: float
    """Of the worker or any one of its children. It starts at this process's, so keep pmd out."""


def run_worker(module: str, job: Any) -> Finished:
    """The module gets the job, a dataclass, as JSON, and a file to log lines of JSON to."""
    with NamedTemporaryFile("r", encoding="utf-8") as log:
        command = [sys.executable, "-m", module, json.dumps(asdict(job)), log.name]
        with subprocess.Popen(command, cwd=REPOSITORY, stdout=subprocess.DEVNULL) as worker:
            try:
                _, status, usage = os.wait4(worker.pid, 0)
            except KeyboardInterrupt:
                worker.kill()
                raise
            worker.returncode = os.waitstatus_to_exitcode(status)
        events = [json.loads(line) for line in log if line.endswith("\n")]
    return Finished(events, worker.returncode, usage.ru_maxrss / RSS_UNITS_PER_MEGABYTE)


def append(path: Path, runs: Iterable[Any]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a", encoding="utf-8") as file:
        file.writelines(json.dumps(asdict(run)) + "\n" for run in runs)


def newest_runs(path: Path) -> list[dict[str, Any]]:
    """A run that was repeated counts once, as its newest."""
    runs = map(json.loads, path.read_text("utf-8").splitlines())
    return list({(r["plant"], r["contender"], r["seed"], r["limit"]): r for r in runs}.values())
