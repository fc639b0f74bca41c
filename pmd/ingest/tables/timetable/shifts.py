"""Each machine's and resource's shifts, on the clock."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date, timedelta
from fractions import Fraction
from functools import cache
from itertools import pairwise

import numpy as np
import pandas as pd

from pmd.domain.open_time import DAY_SECONDS, Spans, spans_by_name, without
from pmd.ingest.messages import quoted
from pmd.ingest.sheets.rows import Rows
from pmd.ingest.tables.capacity import Capacity
from pmd.ingest.tables.working_time import Shift, Shifts, report_overlap
from pmd.ingest.values.exact import shown, total

USUAL_START = 6 * 3600


def shift_spans(
    capacity: Capacity, names: Iterable[str], resources: Collection[str], first: date, days: int
) -> dict[str, Spans]:
    """The night shift of the day before reaches into the first."""
    dates = [first + timedelta(offset) for offset in range(-1, days)]
    spans_of = cache(_spans)  # Most machines share their times.
    return {
        name: spans_of(tuple(capacity.shifts(name, day) for day in dates), name in resources)
        for name in names
    }


def _spans(by_day: Sequence[Shifts | None], is_resource: bool) -> Spans:
    clocked: list[tuple[int, int, Shift]] = []
    plain: Spans = []
    for day, shifts in enumerate(by_day, -1):
        midnight = day * DAY_SECONDS
        for shift in shifts or ():
            if shift.start is not None and (length := _seconds([shift])):
                clocked.append((midnight + shift.start, midnight + shift.start + length, shift))
        length = _seconds([shift for shift in shifts or () if shift.start is None])
        if shifts is None and is_resource:
            length = DAY_SECONDS
        if length:
            start = midnight + min(USUAL_START, DAY_SECONDS - length)
            plain.append((start, start + length))
    clocked.sort(key=lambda span: span[:2])
    for (_, end, earlier), (start, _, later) in pairwise(clocked):
        if start < end:
            report_overlap(earlier, later)
    spans = [(start, end) for start, end, _ in clocked]
    # Plain minutes say nothing of the clock, so they give way to a shift that does.
    return _within(spans + (without(plain, spans) if plain else []), len(by_day) - 1)


def _seconds(shifts: Sequence[Shift]) -> int:
    if not shifts:
        return 0
    minutes = total(shift.minutes or 0 for shift in shifts)
    if minutes > DAY_SECONDS // 60:
        last = shifts[-1]
        message = (
            f"gives one machine {shown(minutes)} minutes, and a day has 1,440; if "
            f"{quoted(last.owner)} stands for several like machines, say how many in the count "
            "column of machines.csv"
        )
        column = "hours" if last.rows.has("hours") else "minutes"
        last.rows.fault(last.row, column, message, "more than a day")
    return min(int(Fraction(minutes) * 60), DAY_SECONDS)


def _within(spans: Spans, days: int) -> Spans:
    clipped = ((max(start, 0), min(end, days * DAY_SECONDS)) for start, end in spans)
    return sorted((start, end) for start, end in clipped if start < end)


def stated_spans(rows: Rows, names: Collection[str], first: date, days: int) -> dict[str, Spans]:
    """From the table `shifts`, which says all there is to say: a name with no row never works."""
    check_periods(rows)
    latest: dict[str, tuple[int, object]] = {}
    stated = rows.values[["machine", "from", "to"]].dropna().sort_values("from")
    for row, name, start, end in stated.itertuples(name=None):
        if name not in names:
            message = f"{quoted(name)} is no machine with capacity or a routing, and no resource"
            rows.fault(row, "machine", message, "unknown machine")
        elif name in latest and start < latest[name][1]:
            message = f"overlaps the shift of {quoted(name)} in row {latest[name][0]}"
            rows.fault(row, "from", message, "shifts overlap")
        latest[name] = (row, end)
    spans = spans_by_name(stated.set_axis(["name", "starts_at", "ends_at"], axis="columns"), first)
    return {name: _within(spans[name], days) for name in names}


def check_periods(rows: Rows) -> None:
    for row, start, end in rows.records("from", "to"):
        if start and end and end <= start:
            message = f"{end:%Y-%m-%d %H:%M} is not after its start, {start:%Y-%m-%d %H:%M}"
            rows.fault(row, "to", message, "ends before it starts")


def shift_table(spans: Mapping[str, Spans], first: date) -> pd.DataFrame:
    names = sorted(spans)
    seconds = np.array([span for name in names for span in spans[name]], "int64").reshape(-1, 2)
    moments = np.datetime64(first, "s") + seconds.astype("timedelta64[s]")
    owners = np.repeat(np.array(names, object), [len(spans[name]) for name in names] or 0)
    return pd.DataFrame({"name": owners, "starts_at": moments[:, 0], "ends_at": moments[:, 1]})
