"""The projected stock of the items that hold lines up."""

from datetime import timedelta
from functools import partial
from itertools import groupby

from pmd.report.charts import day_plots
from pmd.report.charts.chart import Chart
from pmd.report.charts.day_plots import Mark
from pmd.report.charts.svg import AMBER, BLUE, render
from pmd.report.content.reading import Report
from pmd.report.content.table import Row
from pmd.report.formats import AMOUNT, counted, short_day

_MOST_ITEMS = 6


def stock_charts(report: Report) -> list[Chart]:
    items = groupby(report.tables["projected_stock"].rows, key=lambda row: row["item"])
    changes = [list(rows) for _, rows in items]
    return [_chart(report.run, rows) for rows in changes[:_MOST_ITEMS]]


def _chart(run: Row, changes: list[Row]) -> Chart:
    days = [run["plan_date"] + timedelta(offset) for offset in range(run["days"])]
    by_day = {row["day"]: row for row in changes}
    levels, arrivals, level = [], [], 0.0
    for position, day in enumerate(days):
        row = by_day.get(day)
        level = row["stock"] if row else level
        levels.append(Mark(position, level, BLUE, f"{short_day(day)}: {AMOUNT.show(level)} left"))
        if row and (received := row["received"]):
            tip = f"{short_day(day)}: {AMOUNT.show(received)} arrive"
            arrivals.append(Mark(position, received, AMBER, tip))
    names = list(map(short_day, days))
    lowest = min(levels, key=lambda mark: mark.y)
    return Chart(
        changes[0]["item"],
        f"Holds up {counted(changes[0]['limited_lines'], 'line')}. "
        f"Down to {AMOUNT.show(lowest.y)} on {names[lowest.x]}.",
        [render(partial(day_plots.level_with_arrivals, names, levels, arrivals))],
        {"blue": "Stock at the end of the day", "amber": "Arrives"},
    )
