"""What a second Dask worker gains: 16 what-if scenarios on one and on two one-thread workers."""

import csv
import io
import os
import time
from contextlib import redirect_stdout
from pathlib import Path

from benchmarks.plants import DAY, make
from benchmarks.speed.measurement import Measurement
from pmd.cli import main

SCENARIOS = 16
# Fixed work, since a time limit would hide workers that slow each other down. This is about a third
# of the default limit; the shorter the solves, the more the storing, which is serial, weighs.
ITERATIONS = 150


def measure(scratch: Path) -> list[Measurement]:
    os.environ["PREFECT_HOME"] = str(scratch / "prefect")
    os.environ.pop("PREFECT_API_URL", None)
    from pmd.flows import prefect_session

    plant = scratch / "shop"
    make("shop", 1, plant)
    with prefect_session(plant):  # One server for both runs, as beside `pmd serve`.
        one, two = (_seconds_on(workers, plant, scratch) for workers in (1, 2))
    return [
        Measurement(f"{SCENARIOS} scenarios on the shop plant, one worker", one, "s", ""),
        Measurement(f"{SCENARIOS} scenarios on the shop plant, two workers", two, "s", ""),
        Measurement("Speed-up from the second worker", one / two, "times", "at least 1.6"),
    ]


def _seconds_on(workers: int, plant: Path, scratch: Path) -> float:
    """The whole command, from reading the files to the last stored run, on warm workers."""
    from distributed import LocalCluster

    with LocalCluster(  # type: ignore[no-untyped-call]
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    ) as cluster:
        shared = [plant, "--db", scratch / f"{workers}.duckdb", "--solver", "swarm"]
        shared += ["--iterations", ITERATIONS, "--dask", cluster.scheduler_address]
        _pmd("plan", *shared, "--seeds", 2)
        began = time.perf_counter()
        _pmd("whatif", *shared, "--scenarios", _write_scenarios(plant, scratch))
        return time.perf_counter() - began


def _write_scenarios(plant: Path, scratch: Path) -> Path:
    with (plant / "capacity" / f"{DAY}.csv").open(encoding="utf-8") as file:
        machines = [row["machine"] for row in csv.DictReader(file)][:SCENARIOS]
    path = scratch / "scenarios.toml"
    path.write_text("".join(f'[{name}]\ncapacity = "{name}=+60"\n' for name in machines), "utf-8")
    return path


def _pmd(*arguments: object) -> None:
    with redirect_stdout(io.StringIO()):
        if status := main([str(argument) for argument in arguments]):
            raise RuntimeError(f"pmd {arguments[0]} ended with status {status}")
