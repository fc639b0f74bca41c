"""How long `pmd quote` takes, from the start of its process to its answer."""

import csv
import json
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

from benchmarks.plants import DAY, make
from benchmarks.speed.measurement import Measurement

PLANTS = {
    "jobshop": (10, "3 s"),
    "shop-weeks": (10, "under 5 s"),
    "factory-weeks": (30, "under 15 s"),
}
"""The seconds that the stored plan gets, and the target."""
QUOTES = 3


def measure(scratch: Path) -> list[Measurement]:
    measurements = []
    for kind, (limit, target) in PLANTS.items():
        folder = scratch / kind
        make(kind, 1, folder)
        _pmd("plan", folder, "--direct", "--time-limit", limit)  # It also compiles the search.
        quotes = [_pmd("quote", folder, "--order", order) for order in _orders(folder)]
        slowest = max(seconds for seconds, _ in quotes)
        dated = sum(answer["complete_on"] is not None for _, answer in quotes)
        name = f"`pmd quote` on {kind}, the slowest of {QUOTES} ({dated} with a date)"
        measurements.append(Measurement(name, slowest, "s", target))
    return measurements


def _orders(folder: Path) -> list[str]:
    """The first lines of the order book, once more."""
    with (folder / "orders" / f"{DAY}.csv").open(encoding="utf-8") as file:
        return [f"{row['product']}={row['quantity']}" for row in csv.DictReader(file)][:QUOTES]


def _pmd(*arguments: object) -> tuple[float, dict[str, Any]]:
    command = [sys.executable, "-m", "pmd", *map(str, arguments), "--json"]
    # An installed wheel has its bytecode, so a checkout is allowed to keep its own.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    started = time.monotonic()
    done = subprocess.run(command, capture_output=True, text=True, check=True, env=environment)
    return time.monotonic() - started, json.loads(done.stdout)
