"""When lines are promised, against when they are due."""

import math
from collections import Counter
from datetime import date, timedelta

from pmd.report.charts import day_plots
from pmd.report.charts.chart import Chart
from pmd.report.charts.day_plots import Mark
from pmd.report.charts.svg import ALARM, AMBER, BLUE, PALE, render
from pmd.report.content.reading import Report
from pmd.report.formats import counted, short_day

_MOST_PERIODS = 35
_STATUSES = {
    "On time": ("blue", BLUE),
    "Late": ("amber", AMBER),
    "Not finished": ("alarm", ALARM),
    "Not yet due": ("pale", PALE),
}


class _Periods:
    """The horizon's days, or weeks if there are many, between a place for earlier and for later."""

    def __init__(self, report: Report) -> None:
        self.first, self.days = report.run["plan_date"], report.run["days"]
        self.length = (
            1 if self.days <= _MOST_PERIODS else 7 * math.ceil(self.days / 7 / _MOST_PERIODS)
        )
        starts = [self.first + timedelta(day) for day in range(0, self.days, self.length)]
        self.names = ["Overdue", *map(short_day, starts), "Later"]

    def of(self, day: date | None) -> int:
        if day is None or (offset := (day - self.first).days) >= self.days:
            return len(self.names) - 1
        return max(offset // self.length + 1, 0)

    def due(self, period: int) -> str:
        if period in (0, len(self.names) - 1):
            return "due later or undated" if period else "overdue"
        return f"due {'from ' * (self.length > 1)}{self.names[period]}"


def promise_charts(report: Report) -> dict[str, Chart]:
    """Nothing for a single day, or where no line has a due date."""
    if report.run["days"] == 1 or not any(row["due"] for row in report.tables["promises"].rows):
        return {}
    periods = _Periods(report)
    return {"lines-by-due": _by_due(report, periods), "promises": _against_due(report, periods)}


def _by_due(report: Report, periods: _Periods) -> Chart:
    counts = Counter(
        (periods.of(row["due"]), row["status"]) for row in report.tables["promises"].rows
    )
    marks = [
        Mark(due, lines, colour, f"{counted(lines, 'line')} {periods.due(due)}: {status.lower()}")
        for status, (_, colour) in _STATUSES.items()
        for due in range(len(periods.names))
        if (lines := counts[due, status])
    ]
    return Chart(
        "Order lines by due date",
        "Later includes the lines that have no date.",
        [render(lambda: day_plots.stacked_columns(periods.names, marks, "Due", "Order lines"))],
        {name: status for status, (name, _) in _STATUSES.items()},
    )


def _against_due(report: Report, periods: _Periods) -> Chart:
    counts = Counter(
        (periods.of(row["due"]), periods.of(row["complete_on"]), row["status"])
        for row in report.tables["promises"].rows
        if row["due"] and row["status"] != "Not yet due"
    )
    marks = [
        Mark(
            due,
            done,
            _STATUSES[status][1],
            f"{counted(lines, 'line')} {periods.due(due)}, "
            + ("not finished" if status == "Not finished" else f"complete {periods.names[done]}"),
            weight=lines,
        )
        for (due, done, status), lines in counts.most_common()
    ]
    return Chart(
        "Promise against due date",
        "The higher above the diagonal, the later. A larger dot is more lines.",
        [render(lambda: day_plots.dots_about_diagonal(periods.names, marks))],
        {name: status for status, (name, _) in list(_STATUSES.items())[:3]},
    )
