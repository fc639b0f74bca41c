"""Working days and ship days, as the day numbers that the model knows."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pmd.domain.plant import EVERY_WEEKDAY, Plant
from pmd.model import Counts
from pmd.translate.arrays import day_numbers

NO_END = 1 << 30


def working_days(plant: Plant) -> Counts:
    """Those of the horizon on which any machine works. With no machines, that is all of them."""
    if plant.capacity.empty:
        return np.arange(plant.days)
    days = np.zeros(int(plant.capacity["minutes"].any()), np.int64)
    if not (later := plant.later_capacity).empty:
        days = np.append(days, day_numbers(later["day"][later["minutes"] > 0], plant.day))
    return np.unique(days[days < plant.days])


def calendar_leads(plant: Plant, workdays: Counts, is_made: NDArray[np.bool_]) -> Counts:
    """Lead times of working days, in calendar days.

    A purchase is ordered on the first working day. A build has one lead time whatever its day, so
    it gets the longest.
    """
    working = working_days(plant)
    leads = {}
    for count in np.unique(workdays).tolist():
        spans = working[count:] - working[: max(len(working) - count, 0)]
        beyond = plant.days + count - len(working)
        leads[count] = (
            (working[count], spans.max()) if len(spans) else (beyond, beyond * (count > 0))
        )
    return np.array(
        [leads[x][int(made)] for x, made in zip(workdays, is_made, strict=True)], np.int64
    )


def last_days_to_order(plant: Plant, needed_on: Counts, workdays: Counts) -> Counts:
    working = working_days(plant)
    return working.take(np.searchsorted(working, needed_on, "right") - 1 - workdays)


def ship_days(plant: Plant) -> NDArray[np.bool_] | None:
    """Of the first seven days. None if orders leave on any."""
    if plant.ship_days == EVERY_WEEKDAY:
        return None
    return np.isin((plant.day.weekday() + np.arange(7)) % 7, plant.ship_days)


def next_ship_day(plant: Plant, days: Counts) -> Counts:
    waits = [min((x - weekday) % 7 for x in plant.ship_days) for weekday in range(7)]
    return np.asarray(days + np.array(waits)[(plant.day.weekday() + days) % 7], np.int64)


def due_days(plant: Plant) -> Counts:
    """By line: the ship day on which it is on time. It means nothing for a line with no date."""
    return next_ship_day(plant, day_numbers(plant.orders["due"], plant.day))


def first_ship_days(plant: Plant, due: Counts) -> Counts:
    """What is due after the horizon may leave on its last ship day."""
    days = np.arange(plant.days)
    last = days[next_ship_day(plant, days) == days].max(initial=-1) % plant.days
    return next_ship_day(plant, due.clip(0)).clip(max=int(last))


def valid_spans(plant: Plant, rows: pd.DataFrame) -> Counts:
    """By row: the first day on which it is valid, and the day after the last."""
    spans = np.tile([0, NO_END], (len(rows), 1))
    for side, column in enumerate(("valid_from", "valid_to")):
        if column in rows:
            dates = rows[column].astype("datetime64[s]")
            days = (day_numbers(dates, plant.day) + side).clip(0)
            spans[:, side] = np.where(dates.notna(), days, spans[:, side])
    return spans
