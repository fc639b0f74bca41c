"""Tracing a day's frontier, and storing each of its plans as a run."""

from typing import NamedTuple

import pandas as pd

from pmd.analysis.frontier.points import Frontier, trace_frontier
from pmd.analysis.jobs.job import Runner
from pmd.analysis.jobs.loaded_plant import LoadedPlant
from pmd.planning.releases import refusing_unfit_releases
from pmd.planning.solving import result_of
from pmd.store import Receipt, save_runs
from pmd.store.run import Run


class StoredFrontier(NamedTuple):
    frontier: Frontier
    receipts: list[Receipt]
    """By point."""
    daily: int
    """The index of the point that the [satisfaction] settings pick."""


def store_frontier(loaded: LoadedPlant, effort: int, runner: Runner) -> StoredFrontier:
    translation, settings = loaded.translation, loaded.value_settings
    with refusing_unfit_releases(translation):
        frontier = trace_frontier(runner, loaded.problem, settings, loaded.previous_plan(), effort)
    points = frontier.points
    table = pd.DataFrame(
        {
            "point": range(1, len(points) + 1),
            "throughput": [point.value for point in points],
            "full_lines": [point.full_lines for point in points],
            "total_lines": len(translation.plant.orders),
            "proven": [point.proven for point in points],
        }
    )
    daily = points.index(frontier.pick(loaded.settings.satisfaction.give_up_percent))
    runs = {}
    # Reports show the newest frontier run, so the point for daily use goes last.
    for index in sorted(range(len(points)), key=lambda index: index == daily):
        runs[index] = Run(
            result_of(translation, points[index].solution, settings),
            translation.plant,
            settings,
            trigger="frontier",
            cause=f"point {index + 1} of {len(points)}",
            previous_run_id=loaded.previous_run_id,
            frontier=table.assign(chosen=table.index == index),
        )
    receipts = dict(zip(runs, save_runs(loaded.request.database_path, runs.values()), strict=True))
    return StoredFrontier(frontier, [receipts[index] for index in sorted(receipts)], daily)
