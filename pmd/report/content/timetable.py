"""A timetable as the data that `page/gantt.js` draws. Moments are seconds from its first 00:00."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from pmd.domain.open_time import spans_by_name
from pmd.domain.plant import Plant
from pmd.translate import Translation, translate
from pmd.translate.anchor import LINE_KEY
from pmd.translate.routings import option_numbers

DRAWN = {
    "promises": [*LINE_KEY, "customer", "due", "status"],
    "work_order_lines": ["work_order", *LINE_KEY],
    "operations": [
        *("work_order", "item", "step", "machine", "setup_at", "starts_at", "ends_at", "fixed")
    ],
}
"""The columns that the chart needs. Any others are passed on."""


def columns_of(table: pd.DataFrame, day: date) -> dict[str, list[Any]]:
    """For JSON, which is far smaller by column than by row."""
    columns = {}
    for name, cells in table.items():
        values, is_missing = cells.to_numpy(), cells.isna().to_numpy()
        if values.dtype.kind == "M":
            values = (values.astype("datetime64[s]") - np.datetime64(day, "s")).astype(np.int64)
        elif values.dtype.kind == "f":
            values, is_missing = values.round(4), ~np.isfinite(values)
        columns[str(name)] = np.where(is_missing, np.array(None), values.astype(object)).tolist()
    return columns


def names_only(plant: Plant) -> Translation:
    """Of a stored plant. Its pins name work orders of an earlier plan, so they are left out."""
    return translate(replace(plant, pins=plant.pins[:0]))


def timetable_data(
    translation: Translation, tables: Mapping[str, pd.DataFrame], frozen_hours: float
) -> dict[str, Any]:
    plant = translation.plant
    clock, machines = translation.problem.on_the_clock, list(plant.capacity["machine"])
    names = [*machines, *plant.resources["resource"]]
    shifts, downtime = (spans_by_name(x, plant.day) for x in (plant.shifts, plant.downtime))
    open_time = np.column_stack((clock.open.opens, clock.open.closes))
    holders = [
        {
            "name": name,
            "kind": "machine" if number < len(machines) else "resource",
            "open": open_time[first:last].tolist(),
            "shifts": shifts[name],
            "down": downtime[name],
        }
        for number, (name, (first, last)) in enumerate(
            zip(names, pairwise(clock.open.start), strict=True)
        )
    ]
    operations, needs = tables["operations"], clock.needs
    options = option_numbers(translation.steps, operations.fillna({"machine": ""}))
    steps = clock.option_step[options]
    held = np.column_stack((len(machines) + needs.resource, needs.phases)).tolist()
    able = clock.option_machine.tolist()
    need_start, option_start = needs.start.tolist(), clock.option_start.tolist()
    own = {
        # Each is a holder, with 1 for the setup, 2 for the run or 3 for both.
        "holds": [held[need_start[x] : need_start[x + 1]] for x in options],
        "wait": clock.option_wait[options].tolist(),
        "choices": [able[option_start[x] : option_start[x + 1]] for x in steps],
    }
    data = {name: columns_of(tables[name], plant.day) for name in DRAWN}
    data["operations"] |= own
    return data | {
        "day": str(plant.day),
        "days": plant.days,
        "now": int(clock.now),
        "frozen_until": int(clock.now + 3600 * frozen_hours),
        "holders": holders,
    }
