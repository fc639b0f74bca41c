"""`pmd report` on the factory plants, from the start of the process to the written file."""

import subprocess
import sys
import time
from pathlib import Path

from benchmarks.plants import make
from benchmarks.speed.measurement import Measurement


def measure(scratch: Path) -> list[Measurement]:
    return [*_measure(scratch, "factory"), *_measure(scratch, "factory-weeks")]


def _measure(scratch: Path, kind: str) -> list[Measurement]:
    folder = scratch / kind
    make(kind, 1, folder)
    for seed in (1, 2):  # Two different plans, so that the report has many changes to list.
        _pmd("plan", folder, "--direct", "--fresh", "--time-limit", 5, "--seed", seed)
    page, workbook = scratch / "report.html", scratch / "report.xlsx"
    _pmd("report", folder, "--out", page)  # Matplotlib lists the machine's fonts on first use.
    limit = "under 5 s" if kind == "factory" else ""  # Weeks of work lists are far more cells.
    return [
        Measurement(f"Report of {kind}", _pmd("report", folder, "--out", page), "s", "under 5 s"),
        Measurement("Size of that page", page.stat().st_size / 1e6, "MB", ""),
        Measurement(f"Workbook of {kind}", _pmd("report", folder, "--out", workbook), "s", limit),
    ]


def _pmd(*arguments: object) -> float:
    """Run a command, and return its seconds."""
    started = time.perf_counter()
    command = [sys.executable, "-m", "pmd", *map(str, arguments)]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - started
