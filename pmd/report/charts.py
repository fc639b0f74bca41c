"""What each chart shows, and what its caption says."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from markupsafe import Markup

from pmd.report import plots
from pmd.report.formats import AMOUNT, COUNT, MONEY, SHARE, counted
from pmd.report.plots import Bar, Point
from pmd.report.reading import Report
from pmd.report.svg import render

_MOST_BARS = 24
_TOP_BARS = 15
"""How many to name when there are more than `_MOST_BARS`."""
_MOST_IMPROVEMENTS = 60
_MOST_DAYS = 60


@dataclass(frozen=True)
class Chart:
    title: str
    caption: str
    """Where there is no picture, it says why."""
    pictures: list[Markup] = field(default_factory=list)
    legend: dict[str, str] = field(default_factory=dict)
    """What each colour stands for, by its class in report.css."""


def mix(report: Report) -> Chart:
    rows = report.tables["products"].rows
    bars = [
        _bar(row["product"], row["planned"], row["ordered"], row["planned"] < row["ordered"])
        for row in rows
    ]
    legend = {"blue": "Planned in full", "amber": "Planned in part", "pale": "Ordered"}
    return _bar_chart("Mix against demand", bars, "product", "demand", "Units", legend)


def machine_load(report: Report) -> Chart:
    limits = {
        row["limit_name"]
        for row in report.tables["bottlenecks"].rows
        if row["kind"] == "machine" and row["blocked_lines"]
    }
    bars = [
        _bar(row["machine"], row["load_minutes"], row["capacity_minutes"], row["machine"] in limits)
        for row in report.tables["machines"].rows
    ]
    legend = {"blue": "Load", "amber": "Load that blocks orders", "pale": "Capacity"}
    title = "Machine load against capacity"
    return _bar_chart(title, bars, "machine", "utilization", "Minutes", legend)


def part_use(report: Report) -> Chart:
    bars = [
        _bar(row["part"], row["used"], row["on_hand"] + row["made"])
        for row in report.tables["parts"].rows
    ]
    legend = {"blue": "Used", "pale": "On hand and made"}
    return _bar_chart("Part utilization", bars, "part", "pieces left over", "Pieces", legend)


def convergence(report: Report) -> Chart:
    run, rows = report.run, report.tables["convergence"].rows
    if not rows:
        return Chart("Convergence", "The search recorded no improvements.")
    stride = math.ceil(len(rows) / _MOST_IMPROVEMENTS)
    points = [
        Point(
            row["seconds"],
            row["throughput"],
            f"{MONEY.show(row['throughput'])} by {row['found_by']}",
        )
        for row in [*rows[:-1:stride], rows[-1]]
    ]
    end = max(run["solve_seconds"], rows[-1]["seconds"])
    return Chart(
        "Convergence",
        "The search reached this plan after "
        f"{AMOUNT.show(rows[-1]['seconds'])} s of {AMOUNT.show(end)} s.",
        [render(lambda: plots.steps_below_bound(points, run["bound"], end))],
        {"blue": "Best plan so far", "dashed": "Proven bound"},
    )


def frontier(report: Report) -> Chart | None:
    points = [
        Point(
            row["full_lines"],
            row["throughput"],
            f"{counted(row['full_lines'], 'full line')}: {MONEY.show(row['throughput'])}",
        )
        for row in report.tables["frontier"].rows
    ]
    if not points:
        return None
    this_plan = Point(report.totals["full_lines"], report.run["throughput"], "This plan")
    return Chart(
        "Throughput against full lines",
        "Each plan fills more lines completely than the one to its left, and earns less.",
        [render(lambda: plots.trade_off(points, this_plan))],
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
    shares = series("fill_rate", SHARE.show), series("utilization", SHARE.show)
    return [
        Chart("Throughput by day", caption, [render(lambda: plots.columns_by_day(days, earned))]),
        Chart(
            "Fill rate and machine load by day",
            caption,
            [render(lambda: plots.shares_by_day(days, shares))],
            {"blue": "Fill rate", "dashed": "Machine load"},
        ),
    ]


def _bar(name: str, value: float, limit: float, flagged: bool = False) -> Bar:
    tip = f"{name}: {AMOUNT.show(value)} of {AMOUNT.show(limit)}"
    return Bar(name, value, limit, SHARE.show(value / limit) if limit else "none", tip, flagged)


def _bar_chart(
    title: str, bars: list[Bar], noun: str, order: str, unit: str, legend: dict[str, str]
) -> Chart:
    """All the bars if they fit; else the first few, above an outline of them all."""
    if not bars:
        return Chart(title, f"This plan has no {noun}s to show.")
    value, limit = sum(bar.value for bar in bars), sum(bar.limit for bar in bars)
    caption = f"{COUNT.show(value)} of {COUNT.show(limit)} {unit.lower()} in all."
    if len(bars) <= _MOST_BARS:
        return Chart(title, caption, [render(lambda: plots.bars_within_limits(bars, unit))], legend)
    shares = [bar.value / bar.limit if bar.limit else 0 for bar in bars]
    pictures = [
        render(lambda: plots.bars_within_limits(bars[:_TOP_BARS], unit)),
        render(lambda: plots.outline(shares, f"All {counted(len(bars), noun)}, fullest first")),
    ]
    top = f"Top {_TOP_BARS} of {counted(len(bars), noun)}, by {order}."
    return Chart(title, f"{top} {caption}", pictures, legend)
