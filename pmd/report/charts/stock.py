"""The projected stock of the items that hold lines up, and of those with a safety stock."""

from datetime import timedelta
from functools import partial
from itertools import groupby, islice

from pmd.report.charts import day_plots
from pmd.report.charts.chart import Chart
from pmd.report.charts.day_plots import Mark
from pmd.report.charts.svg import AMBER, BLUE, render
from pmd.report.content.reading import Report
from pmd.report.content.table import Row
from pmd.report.formats import AMOUNT, counted, short_day

_MOST_ITEMS = 6


def stock_charts(report: Report) -> list[Chart]:
    return [
        _chart(report.run, rows, "stock", f"Holds up {counted(rows[0]['limited_lines'], 'line')}.")
        for rows in _by_item(report.tables["projected_stock"].rows)
    ]


def safety_charts(report: Report) -> list[Chart]:
    guarded = [row for row in report.tables["stock_by_day"].rows if row["safety_stock"]]
    return [
        _chart(report.run, rows, "free_stock", f"Keeps {AMOUNT.show(rows[0]['safety_stock'])}.")
        for rows in _by_item(guarded)
    ]


def _by_item(rows: list[Row]) -> list[list[Row]]:
    return [list(own) for _, own in islice(groupby(rows, lambda row: row["item"]), _MOST_ITEMS)]


def _chart(run: Row, changes: list[Row], column: str, remark: str) -> Chart:
    days = [run["plan_date"] + timedelta(offset) for offset in range(run["days"])]
    by_day = {row["day"]: row for row in changes}
    levels, arrivals, level = [], [], 0.0
    for position, day in enumerate(days):
        row = by_day.get(day)
        level = row[column] if row else level
        levels.append(Mark(position, level, BLUE, f"{short_day(day)}: {AMOUNT.show(level)} left"))
        if row and (received := row["received"]):
            tip = f"{short_day(day)}: {AMOUNT.show(received)} arrive"
            arrivals.append(Mark(position, received, AMBER, tip))
    names, floor = list(map(short_day, days)), changes[0].get("safety_stock")
    lowest = min(levels, key=lambda mark: mark.y)
    return Chart(
        changes[0]["item"],
        f"{remark} Down to {AMOUNT.show(lowest.y)} on {names[lowest.x]}.",
        [render(partial(day_plots.level_with_arrivals, names, levels, arrivals, floor))],
        {"blue": "Stock at the end of the day", "amber": "Arrives"}
        | ({"dashed": "Safety stock"} if floor else {}),
    )
