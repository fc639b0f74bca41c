"""Each machine's load on each day, as a table of shaded cells."""

from bisect import bisect_right
from collections import defaultdict
from datetime import date
from typing import NamedTuple

from pmd.report.content.reading import Report
from pmd.report.content.table import Row
from pmd.report.formats import AMOUNT, counted, short_day

_MOST_DAYS = 62
_MOST_CELLS = 6000
_SHADE_FROM = (1e-9, 0.5, 0.8, 0.95)
LEGEND = {
    "shade0": "Idle",
    "shade1": "Under 50%",
    "shade2": "50 to 80%",
    "shade3": "80 to 95%",
    "shade4": "95% or more",
    "rest": "No capacity",
}


class Cell(NamedTuple):
    text: str
    shade: str
    tip: str


class LoadMap(NamedTuple):
    caption: str
    days: list[date]
    """The first of each column."""
    machines: dict[str, list[Cell]]
    legend: dict[str, str] = LEGEND


def load_map(report: Report) -> LoadMap | None:
    """Nothing for a single day. A long horizon has a column for each week."""
    by_machine = defaultdict(list)
    for row in report.tables["load_by_day"].rows:
        by_machine[row["machine"]].append(row)
    if not by_machine:
        return None
    length = 1 if report.run["days"] <= _MOST_DAYS else 7
    days = [row["day"] for row in next(iter(by_machine.values()))[::length]]
    fullest = [row["machine"] for row in report.tables["machines"].rows]
    shown = fullest[: _MOST_CELLS // len(days)]
    caption = f"Percent of each {'day' if length == 1 else 'week'}'s capacity, setups included. "
    if len(shown) < len(fullest):
        caption += f"The {len(shown):,} fullest of {counted(len(fullest), 'machine')}. "
    return LoadMap(
        caption + "Click a cell for its work list.",
        days,
        {
            name: [
                _cell(by_machine[name][start : start + length])
                for start in range(0, len(by_machine[name]), length)
            ]
            for name in shown
        },
    )


def _cell(days: list[Row]) -> Cell:
    load, capacity = (
        sum(day[name] for day in days) for name in ("load_minutes", "capacity_minutes")
    )
    if not capacity:
        return Cell("", "rest", "")
    share = load / capacity
    return Cell(
        str(max(int(round(100 * share, 6)), 1)) if load else "",
        f"shade{bisect_right(_SHADE_FROM, share)}",
        f"{short_day(days[0]['day'])}: {AMOUNT.show(load)} of {AMOUNT.show(capacity)} minutes",
    )
