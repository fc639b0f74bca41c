"""Timetables of large shops: the first feasible one, memory, and the time outside the search."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.plants import make
from benchmarks.speed.measurement import Measurement
from benchmarks.timetable.contenders import Contest
from pmd.planning.pipeline import PlanRequest, ingest, validate
from pmd.planning.solving import plan_plant

PLANTS = {"jobshop-large": (30, "", "1.5 GB"), "jobshop-group": (120, "600 s", "4 GB")}
"""The seconds of search, and the targets for the whole run and for memory."""


def measure(scratch: Path) -> Iterator[Measurement]:
    for kind, (limit, whole, memory) in PLANTS.items():
        make(kind, 1, folder := scratch / kind)
        began = time.monotonic()
        command = ["plan", str(folder), "--direct", "--time-limit", str(limit), "--json"]
        with subprocess.Popen(
            [sys.executable, "-m", "pmd", *command], stdout=subprocess.PIPE
        ) as run:
            assert run.stdout
            row, usage = json.load(run.stdout), os.wait4(run.pid, 0)[2]
        seconds, contest = time.monotonic() - began, Contest(folder, limit)
        yield Measurement(
            f"{kind}, planned for {limit} s, verified and stored", seconds, "s", whole
        )
        yield Measurement("outside the search", seconds - row["solve_seconds"], "s", "")
        yield Measurement("peak memory", usage.ru_maxrss / 2**20, "GB", memory)
        yield Measurement("its loss", contest.book - row["value"], "", "")
        yield Measurement("the loss by due date", contest.by_due_date(), "", "")
    first = _first_timetable(scratch / "jobshop-large")
    yield Measurement("jobshop-large, from read files to a feasible timetable", first, "s", "5 s")


def _first_timetable(folder: Path) -> float:
    read = validate(ingest(PlanRequest(folder, overrides={"solver": {"time_limit": 1}})))
    began, found = time.monotonic(), []
    plan_plant(read.plant, read.settings, progress=lambda _: found.append(time.monotonic()))
    return found[0] - began
