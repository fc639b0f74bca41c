"""How the plan came about: the search, the frontier, and the days before."""

import math
from collections.abc import Callable

from pmd.report import wording
from pmd.report.charts import plots
from pmd.report.charts.chart import Chart
from pmd.report.charts.plots import Point
from pmd.report.charts.svg import render
from pmd.report.content.columns import COLUMNS
from pmd.report.content.reading import Report
from pmd.report.formats import AMOUNT, MONEY, SHARE, counted

_MOST_IMPROVEMENTS = 60
_MOST_DAYS = 60


def convergence(report: Report) -> Chart:
    run, rows = report.run, report.tables["convergence"].rows
    if not rows:
        return Chart("Convergence", "The search recorded no improvements.")
    stride = math.ceil(len(rows) / _MOST_IMPROVEMENTS)
    best = "value" if run["days"] > 1 else "throughput"
    points = [
        Point(row["seconds"], row[best], f"{MONEY.show(row[best])} by {row['found_by']}")
        for row in [*rows[:-1:stride], rows[-1]]
    ]
    end = max(run["solve_seconds"], rows[-1]["seconds"])
    return Chart(
        "Convergence",
        "The search reached this plan after "
        f"{AMOUNT.show(rows[-1]['seconds'])} s of {AMOUNT.show(end)} s.",
        [
            render(
                lambda: plots.steps_below_bound(points, run["bound"], end, wording.objective(run))
            )
        ],
        {"blue": "Best plan so far", "dashed": "Proven bound"},
    )


def frontier(report: Report) -> Chart:
    points = [
        Point(
            row["full_lines"],
            row["throughput"],
            f"{counted(row['full_lines'], 'full line')}: {MONEY.show(row['throughput'])}",
        )
        for row in report.tables["frontier"].rows
    ]
    run, objective = report.run, wording.objective(report.run)
    full_lines = report.totals["on_time_lines" if run["days"] > 1 else "full_lines"]
    this_plan = Point(full_lines, run["value"], "This plan")
    return Chart(
        f"{objective} against full lines",
        "Each plan fills more lines completely than the one to its left, and earns less.",
        [render(lambda: plots.trade_off(points, this_plan, objective))],
        {"blue": "Plan on the frontier", "amber": "This plan"},
    )


def trend(report: Report) -> list[Chart]:
    """Nothing for a single day, which has no trend."""
    every_day = report.tables["trend"].rows
    rows = every_day[:_MOST_DAYS][::-1]
    if len(rows) < 2:
        return []
    days = [row["plan_date"] for row in rows]

    def series(name: str, show: Callable[[float], str]) -> list[Point]:
        return [
            Point(position, row[name], f"{row['plan_date']}: {show(row[name])}")
            for position, row in enumerate(rows)
            if row[name] is not None
        ]

    caption = f"The last {len(rows)} of {len(every_day):,} days." if every_day[_MOST_DAYS:] else ""
    earned = series("throughput", MONEY.show)
    service = "on_time_share" if report.run["days"] > 1 else "fill_rate"
    heading = COLUMNS[service].heading
    shares = series(service, SHARE.show), series("utilization", SHARE.show)
    return [
        Chart("Throughput by day", caption, [render(lambda: plots.columns_by_day(days, earned))]),
        Chart(
            f"{heading} and machine load by day",
            caption,
            [render(lambda: plots.shares_by_day(days, shares))],
            {"blue": heading, "dashed": "Machine load"},
        ),
    ]
