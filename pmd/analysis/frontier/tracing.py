"""Tracing a day's frontier, and storing each of its plans as a run."""

from typing import NamedTuple

import pandas as pd

from pmd.analysis.frontier.tradeoff import Frontier, trace_frontier
from pmd.analysis.jobs.day import Day
from pmd.analysis.jobs.job import Runner
from pmd.planning.solving import refusing_unfit_releases, result_of
from pmd.store import Receipt, save_runs
from pmd.store.run import Run


class StoredFrontier(NamedTuple):
    frontier: Frontier
    receipts: list[Receipt]
    """By point."""
    daily: int
    """The index of the point that the [satisfaction] settings pick."""


def store_frontier(day: Day, effort: int, runner: Runner) -> StoredFrontier:
    translation, settings = day.translation, day.throughput_settings
    with refusing_unfit_releases(translation):
        frontier = trace_frontier(runner, day.model, settings, day.previous_plan(), effort)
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
    daily = points.index(frontier.pick(day.settings.satisfaction.give_up_percent))
    runs = {}
    # Reports show the newest frontier run, so the point for daily use goes last.
    for index in sorted(range(len(points)), key=lambda index: index == daily):
        runs[index] = Run(
            result_of(translation, points[index].solution, settings),
            translation.plant,
            settings,
            trigger="frontier",
            cause=f"point {index + 1} of {len(points)}",
            previous_run_id=day.previous_run_id,
            frontier=table.assign(chosen=table.index == index),
        )
    receipts = dict(zip(runs, save_runs(day.request.database_path, runs.values()), strict=True))
    return StoredFrontier(frontier, [receipts[index] for index in sorted(receipts)], daily)
