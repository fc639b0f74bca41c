"""What a command spends outside the solve, and how that grows to a million order lines."""

import json
import os
import statistics
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.plants import make
from benchmarks.speed.measurement import Measurement
from pmd.domain.plant import Plant
from pmd.ingest import load_plant
from pmd.model import Plan
from pmd.model.solution import unpriced
from pmd.planning.solving import result_of
from pmd.settings import Settings
from pmd.solvers import top_up
from pmd.translate import translate

REPEATS = 5


def measure(scratch: Path) -> list[Measurement]:
    folder = scratch / "factory"
    make("factory", 1, folder)
    _outside_the_solve(folder)  # Fills the cache of compiled code.
    outside = statistics.median(_outside_the_solve(folder) for _ in range(REPEATS))
    helping = statistics.median(_pmd("--help")[0] for _ in range(REPEATS))
    million = _checking(_with_lines(load_plant(folder), 1_000_000))
    return [
        Measurement("`pmd --help`", helping, "s", "under 0.5 s"),
        Measurement("`pmd plan --direct` on factory, outside the solve", outside, "s", "under 3 s"),
        Measurement("explaining and verifying a million order lines", million, "s", ""),
    ]


def _pmd(*arguments: str) -> tuple[float, str]:
    started = time.monotonic()
    command = [sys.executable, "-m", "pmd", *arguments]
    # An installed wheel has its bytecode, so a checkout is allowed to keep its own.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    done = subprocess.run(command, capture_output=True, text=True, check=True, env=environment)
    return time.monotonic() - started, done.stdout


def _outside_the_solve(folder: Path) -> float:
    seconds, row = _pmd("plan", str(folder), "--direct", "--time-limit", "1", "--json")
    return seconds - float(json.loads(row)["solve_seconds"])


def _with_lines(plant: Plant, count: int) -> Plant:
    """The order book repeated, with one unit a line."""
    orders = plant.orders.iloc[np.arange(count) % len(plant.orders)].reset_index(drop=True)
    return replace(plant, orders=orders.assign(line=orders.index.astype("str"), quantity=1))


def _checking(plant: Plant) -> float:
    translation = translate(plant)
    problem = translation.problem
    solution = unpriced(problem, top_up(problem, Plan.empty(problem)), problem.book)
    started = time.monotonic()
    result_of(translation, solution, Settings())
    return time.monotonic() - started
