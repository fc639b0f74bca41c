"""When machines and resources work: their shifts, less their downtime.

Times are the wall clock's, so a shift counts its hours as written on a day when clocks change.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

import numpy as np
import pandas as pd

from pmd.domain.plant import Plant

DAY_SECONDS = 86_400

Spans: TypeAlias = list[tuple[int, int]]
"""Starts and ends, in seconds from 00:00 on the planning day."""


def spans_by_name(periods: pd.DataFrame, day: date) -> dict[str, Spans]:
    """Of a table such as `Plant.shifts` or `Plant.downtime`."""
    starts, ends = (
        (periods[column].to_numpy("datetime64[s]") - np.datetime64(day, "s")).astype("int64")
        for column in ("starts_at", "ends_at")
    )
    spans: dict[str, Spans] = defaultdict(list)
    for name, start, end in zip(
        periods["name"].tolist(), starts.tolist(), ends.tolist(), strict=True
    ):
        spans[name].append((start, end))
    return spans


def without(spans: Spans, gaps: Iterable[tuple[int, int]]) -> Spans:
    for closes, opens in gaps:
        spans = [
            (first, last)
            for start, end in spans
            for first, last in ((start, min(end, closes)), (max(start, opens), end))
            if first < last
        ]
    return spans


def daily_capacity(plant: Plant) -> Plant:
    """The plant, with each machine's open minutes within each calendar day as its capacity."""
    machines = plant.capacity["machine"].tolist()
    shifts, downtime = (spans_by_name(table, plant.day) for table in (plant.shifts, plant.downtime))
    known: dict[object, list[Decimal | Fraction]] = {}  # Most machines share their times.
    minutes = np.empty((plant.days, len(machines)), object)
    for at, machine in enumerate(machines):
        key = (tuple(shifts[machine]), tuple(downtime[machine]))
        if key not in known:
            known[key] = _minutes_by_day(without(shifts[machine], downtime[machine]), plant.days)
        minutes[:, at] = known[key]
    days = (np.datetime64(plant.day) + np.arange(plant.days)).astype("datetime64[s]")
    table = pd.DataFrame(
        {
            "day": days.repeat(len(machines)),
            "machine": pd.Series(machines * plant.days, dtype="str"),
            "minutes": pd.Series(minutes.ravel(), dtype=object),
        }
    )
    return replace(
        plant,
        capacity=table[: len(machines)].drop(columns="day"),
        later_capacity=table[len(machines) :].reset_index(drop=True),
    )


def _minutes_by_day(spans: Sequence[tuple[int, int]], days: int) -> list[Decimal | Fraction]:
    seconds = [0] * days
    for start, end in spans:
        for day in range(max(start // DAY_SECONDS, 0), min(-(-end // DAY_SECONDS), days)):
            seconds[day] += min(end, (day + 1) * DAY_SECONDS) - max(start, day * DAY_SECONDS)
    return [Fraction(count, 60) if count % 3 else Decimal(count) / 60 for count in seconds]
