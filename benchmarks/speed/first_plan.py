"""A new user's wait for the demo's first stored plan, with nothing compiled."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from benchmarks.speed.measurement import Measurement

DEMOS = {"job shop": ("--plant", "jobshop"), "two weeks by days": ("--weeks", "2")}
WAYS = {"through Prefect": ((), "25 s"), "with --direct": (("--direct",), "10 s")}


def measure(scratch: Path) -> Iterator[Measurement]:
    for demo, options in DEMOS.items():
        for way, (flags, target) in WAYS.items():
            own = scratch / f"{demo} {way}"
            empty = {"NUMBA_CACHE_DIR": str(own / "numba"), "PREFECT_HOME": str(own / "prefect")}
            _pmd(empty, "init", str(own / "demo"), *options)
            seconds = _pmd(empty, "plan", str(own / "demo"), *flags)
            _end_compiler(empty["NUMBA_CACHE_DIR"])
            yield Measurement(f"The first `pmd plan` of the {demo}, {way}", seconds, "s", target)


def _pmd(environment: dict[str, str], *arguments: str) -> float:
    began, command = time.monotonic(), [sys.executable, "-m", "pmd", *arguments]
    subprocess.run(command, capture_output=True, check=True, env=os.environ | environment)
    return time.monotonic() - began


def _end_compiler(cache: str) -> None:
    """It is detached, and would slow the next measurement. Only it has this run's cache."""
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            is_compiler = "pmd.solvers.precompile" in process.cmdline()
            if is_compiler and process.environ().get("NUMBA_CACHE_DIR") == cache:
                process.kill()
