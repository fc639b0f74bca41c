"""python -m benchmarks floor: how still a timetable holds, and whether its chances come true."""

import argparse
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.markdown import table
from benchmarks.plants import DAY, folders_for
from pmd.domain.result import Result
from pmd.model.clock import DAY as DAY_SECONDS
from pmd.planning.pipeline import PlanRequest, ingest, validate
from pmd.planning.solving import plan_plant, result_of, solution_of, translation_of
from pmd.solvers.timetable.risk import completion_moments
from pmd.solvers.timetable.shop import Shop


def main(argv: Sequence[str]) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks floor", description=__doc__)
    parser.add_argument("plants", nargs="+", metavar="KIND-SEED", help="such as jobshop-1")
    parser.add_argument("--seconds", type=float, default=10, help="for the first plan")
    parser.add_argument("--replan-seconds", type=float, default=3)
    options = parser.parse_args(argv)
    with TemporaryDirectory() as scratch:
        folders = [x for name in options.plants for x in folders_for(name, Path(scratch))]
        rows = [row for x in folders for row in _rows(x, options.seconds, options.replan_seconds)]
    print(table(["Plant", "Change", "Operations moved", "Lines later", "Seconds"], rows))


def _rows(folder: Path, seconds: float, replan_seconds: float) -> Iterator[list[str]]:
    read = validate(ingest(PlanRequest(folder, overrides={"solver": {"time_limit": seconds}})))
    translation = translation_of(read.plant, read.settings, None)
    solution = solution_of(translation, read.settings, None, None, None)
    before = result_of(translation, solution, read.settings)

    assert solution.plan.timetable is not None
    shop, promises = Shop(translation.problem), before.promises
    days = (
        completion_moments(shop, solution.plan.timetable, read.settings.risk, seed=1) - 1
    ) // DAY_SECONDS
    holds = days <= (promises["complete_on"] - pd.Timestamp(DAY)).dt.days.to_numpy()
    near = promises["chance"].between(0.75, 0.85).to_numpy()
    held = f", and held in {holds[:, near].mean():.0%}" if near.any() else ""
    print(f"{folder.name}: {near.sum()} lines were given about 80%{held}")

    orders, downtime = folder / "orders" / f"{DAY}.csv", folder / "downtime.csv"
    smallest = read.plant.orders.sort_values("quantity").iloc[len(promises) // 4]
    machine = before.schedule_load.groupby("machine")["load_minutes"].sum().idxmax()
    tomorrow, due = (np.datetime64(DAY) + days for days in (1, 7))
    for change, path, header, row in (
        ("Rush order", orders, "", f"RUSH,{smallest['product']},{smallest['quantity']},{due}"),
        (
            "Busiest machine down 4 h",
            downtime,
            "machine,from,to\n",
            f"{machine},{tomorrow} 09:00,{tomorrow} 13:00",
        ),
    ):
        text = path.read_text() if path.exists() else header
        path.write_text(
            f"{text}{row}{',' * (text.partition(chr(10))[0].count(',') - row.count(','))}\n"
        )
        began = time.monotonic()
        read = validate(
            ingest(PlanRequest(folder, overrides={"solver": {"time_limit": replan_seconds}}))
        )
        after = plan_plant(read.plant, read.settings, previous=before)
        yield [folder.name, change, *_changes(before, after), f"{time.monotonic() - began:.1f}"]
        path.write_text(text)


def _changes(before: Result, after: Result) -> list[str]:
    both = before.operations.dropna(subset="machine").merge(
        after.operations, how="left", on=["work_order", "step"]
    )
    days = [both[f"starts_at_{x}"].dt.floor("D") for x in "xy"]
    moved = (both["machine_x"] != both["machine_y"]) | (days[0] != days[1])
    lines = before.promises.dropna(subset="complete_on").merge(
        after.promises, on=["order_id", "line"]
    )
    return [
        f"{moved.mean():.1%}",
        f"{(~(lines['complete_on_y'] <= lines['complete_on_x'])).mean():.1%}",
    ]
