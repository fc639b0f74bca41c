"""The shapes of chart that the report uses."""

import math
from collections.abc import Sequence
from datetime import date
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter
from rich.cells import cell_len

from pmd.report.charts.svg import AMBER, BLUE, GREY, INK, PALE, Canvas
from pmd.report.formats import printable, short_day

_LABEL_POINTS = 160
_FULL_WIDTH = 9
_BAR_POINTS = 15
_PLOT_HEIGHT = 210
_MOST_DAY_LABELS = 7


class Bar(NamedTuple):
    label: str
    value: float
    limit: float
    note: str
    """Written at the end of the bar."""
    tip: str
    flagged: bool = False


class Point(NamedTuple):
    x: float
    y: float
    tip: str


def bars_within_limits(bars: Sequence[Bar], unit: str) -> Canvas:
    """One horizontal bar for each name, drawn inside a pale bar of its limit."""
    labels = [_shorten(bar.label) for bar in bars]
    height = _BAR_POINTS * max(len(bars), 3) + 40
    canvas = Canvas(height, left=max(map(_width, labels)) + 10, right=42, bottom=32)
    axes, rows = canvas.axes, range(len(bars))
    tips = [bar.tip for bar in bars]
    colours = [AMBER if bar.flagged else BLUE for bar in bars]
    canvas.explain(axes.barh(rows, [bar.limit for bar in bars], 0.68, color=PALE), tips)
    canvas.explain(axes.barh(rows, [bar.value for bar in bars], 0.68, color=colours), tips)
    beside = axes.get_yaxis_transform()
    for row, label, bar in zip(rows, labels, bars, strict=True):
        axes.text(-0.02, row, label, transform=beside, ha="right", va="center_baseline")
        axes.text(1.02, row, bar.note, transform=beside, color=GREY, va="center_baseline")
    longest = max(bar.limit for bar in bars) or 1
    axes.set(xlim=(0, longest), ylim=(len(bars) - 0.4, -0.6), yticks=[], xlabel=unit)
    number_axis(axes.xaxis, whole=longest >= 5)
    return canvas


def outline(shares: Sequence[float], title: str) -> Canvas:
    """Any number of shares side by side, the largest first."""
    canvas = Canvas(84, left=42, right=42, bottom=32)
    canvas.axes.set(xlim=(0, len(shares)), ylim=(0, 1), yticks=[0, 1], xlabel=title)
    canvas.axes.axhspan(0, 1, color=PALE, linewidth=0)
    # Neighbours that look the same are drawn as one step, which keeps the picture small.
    heights, counts = np.unique(np.round(shares, 2), return_counts=True)
    canvas.axes.stairs(heights[::-1], [0, *counts[::-1].cumsum()], fill=True, color=GREY)
    canvas.axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    number_axis(canvas.axes.xaxis, whole=True)
    return canvas


def steps_below_bound(points: Sequence[Point], bound: float, end: float, title: str) -> Canvas:
    """A value that rises over time until `end`, under a dashed bound."""
    canvas = _plot("Seconds", title)
    seconds, values = [point.x for point in points], [point.y for point in points]
    canvas.axes.step([*seconds, end], [*values, values[-1]], where="post", color=BLUE)
    canvas.axes.axhline(bound, color=INK, linestyle=(0, (4, 3)), linewidth=0.9)
    _dots(canvas, points, size=3.5)
    canvas.axes.set_xlim(left=0)
    if min(values) >= bound:  # Nothing rises, so there is nothing to zoom in on.
        canvas.axes.set_ylim(0, 1.1 * bound or 1)
    return canvas


def trade_off(points: Sequence[Point], ringed: Point, title: str) -> Canvas:
    """Throughput against full lines, with a ring around one plan."""
    canvas = _plot("Order lines filled completely", title)
    counts = [point.x for point in points]
    canvas.axes.plot(counts, [point.y for point in points], color=PALE)
    ring = canvas.axes.plot(ringed.x, ringed.y, "o", color=AMBER, markersize=12, clip_on=False)
    canvas.explain(ring, [ringed.tip])
    _dots(canvas, points, size=6)
    least, most = min(*counts, ringed.x), max(*counts, ringed.x)
    margin = max(0.5, (most - least) * 0.05)
    canvas.axes.set_xlim(least - margin, most + margin)
    canvas.axes.margins(y=0.1)
    number_axis(canvas.axes.xaxis, whole=True)
    return canvas


def columns_by_day(days: Sequence[date], points: Sequence[Point]) -> Canvas:
    """Throughput as one column for each day; `x` is the day's position."""
    canvas = _daily_plot(days, "Throughput")
    heights = [point.y for point in points]
    columns = canvas.axes.bar([point.x for point in points], heights, 0.66, color=BLUE)
    canvas.explain(columns, [point.tip for point in points])
    canvas.axes.set_ylim(bottom=0)
    return canvas


def shares_by_day(days: Sequence[date], series: Sequence[Sequence[Point]]) -> Canvas:
    """Two shares over days, the first solid and the second dashed."""
    canvas = _daily_plot(days, "Share")
    for points, colour, line in zip(series, (BLUE, INK), ("solid", "dashed"), strict=True):
        shares = [point.y for point in points]
        canvas.axes.plot([point.x for point in points], shares, color=colour, linestyle=line)
        _dots(canvas, points, size=4, colour=colour)
    canvas.axes.set_ylim(0, 1.04)
    canvas.axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    return canvas


def _plot(x_title: str, y_title: str) -> Canvas:
    canvas = Canvas(_PLOT_HEIGHT, left=68, right=18, bottom=32)
    canvas.axes.set(xlabel=x_title, ylabel=y_title)
    number_axis(canvas.axes.yaxis)
    return canvas


def _daily_plot(days: Sequence[date], title: str) -> Canvas:
    canvas = _plot("Planned day", title)
    stride = math.ceil(len(days) / _MOST_DAY_LABELS)
    labelled = range(len(days) - 1, -1, -stride)
    canvas.axes.set_xticks(labelled, [short_day(days[at]) for at in labelled])
    canvas.axes.set_xlim(-0.7, len(days) - 0.3)
    return canvas


def _dots(canvas: Canvas, points: Sequence[Point], size: float, colour: str = BLUE) -> None:
    for point in points:
        dot = canvas.axes.plot(point.x, point.y, "o", color=colour, markersize=size, clip_on=False)
        canvas.explain(dot, [point.tip])


def number_axis(axis: Axis, *, whole: bool = False) -> None:
    axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1))
    axis.set_major_formatter(FuncFormatter(_tick))
    axis.grid()


def _tick(value: float, _position: int) -> str:
    for size, suffix in ((1e12, "T"), (1e9, "B"), (1e6, "M")):
        if abs(value) >= size:
            return f"{value / size:,.7g}{suffix}"
    return f"{value:z,.8g}"


def _shorten(name: str) -> str:
    """Cut the middle out of a long name, since names in a family differ at either end."""
    name = printable(name)
    if _width(name) <= _LABEL_POINTS:
        return name
    start, end = _half_label(name), _half_label(name[::-1])[::-1]
    return f"{start.rstrip()}…{end.lstrip()}"


def _half_label(text: str) -> str:
    widths = accumulate(map(_width, text))
    return text[: sum(width <= (_LABEL_POINTS - _FULL_WIDTH) / 2 for width in widths)]


def _width(text: str) -> float:
    """A generous guess in points, since the reader's browser chooses the font."""
    return sum(
        _FULL_WIDTH if letter in "MWmw…" or cell_len(letter) > 1 else 6.6 if letter.isupper() else 5
        for letter in text
    )
