"""Products, machines and parts, each against its limit."""

from pmd.report.charts import plots
from pmd.report.charts.chart import Chart
from pmd.report.charts.plots import Bar
from pmd.report.charts.svg import render
from pmd.report.content.reading import Report
from pmd.report.formats import AMOUNT, COUNT, SHARE, counted

_MOST_BARS = 24
_TOP_BARS = 15
"""How many to name when there are more than `_MOST_BARS`."""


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
