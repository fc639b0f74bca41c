"""The shapes of chart whose horizontal axis is the horizon."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.axis import Axis
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from pmd.report.charts.plots import number_axis
from pmd.report.charts.svg import BLUE, GREY, PALE, Canvas

_MOST_LABELS = 6
_COLUMN_WIDTH = 0.72


class Mark(NamedTuple):
    x: int
    """A position among the names of the days."""
    y: float
    colour: str
    tip: str
    weight: int = 1


def stacked_columns(
    days: Sequence[str], marks: Sequence[Mark], x_title: str, y_title: str
) -> Canvas:
    """Marks of one day stand on each other, the first at the bottom."""
    canvas = Canvas(210, left=48, right=18, bottom=32)
    top = _columns(canvas, marks)
    canvas.axes.set(xlabel=x_title, ylabel=y_title, ylim=(0, 1.05 * top or 1))
    _day_axis(canvas.axes.xaxis, days)
    number_axis(canvas.axes.yaxis, whole=True)
    return canvas


def dots_about_diagonal(days: Sequence[str], marks: Sequence[Mark]) -> Canvas:
    """Completion against due date. The last of `days` stands for never."""
    canvas = Canvas(210, left=76, right=18, bottom=32)
    axes, last = canvas.axes, len(days) - 1
    axes.plot([1, last - 1], [1, last - 1], color=PALE, linewidth=1)
    heaviest = max((mark.weight for mark in marks), default=1)
    widest = min(max(260 / len(days), 7), 14)
    dots = [
        Line2D(
            [mark.x],
            [mark.y],
            marker="o",
            markersize=max(widest * math.sqrt(mark.weight / heaviest), 2.5),
            markeredgewidth=0,
            color=mark.colour,
        )
        for mark in marks
    ]
    canvas.explain([axes.add_artist(dot) for dot in dots], [mark.tip for mark in marks])
    axes.set(xlabel="Due", ylabel="Complete on")
    _day_axis(axes.xaxis, days)
    _day_axis(axes.yaxis, ["", *days[1:-1], "Unfinished"])
    axes.yaxis.grid()
    return canvas


def level_with_arrivals(
    days: Sequence[str], levels: Sequence[Mark], arrivals: Sequence[Mark], floor: float | None
) -> Canvas:
    canvas = Canvas(130, left=52, right=22, bottom=18)
    heights = [mark.y for mark in levels]
    edges = [position - 0.5 for position in range(len(days) + 1)]
    line = canvas.axes.stairs(heights, edges, baseline=None, color=BLUE, linewidth=1.8, zorder=3)
    line.set_clip_on(False)
    canvas.explain([line], [levels[-1].tip])
    if floor:
        canvas.axes.axhline(floor, color=GREY, linewidth=1.2, linestyle="--", zorder=2)
    canvas.axes.set_ylim(0, 1.05 * max(_columns(canvas, arrivals), *heights, floor or 0) or 1)
    _day_axis(canvas.axes.xaxis, days)
    number_axis(canvas.axes.yaxis)
    return canvas


def _columns(canvas: Canvas, marks: Sequence[Mark]) -> float:
    """Returns the greatest height. `Axes.bar` would take far longer to work out the limits."""
    heights: dict[int, float] = defaultdict(float)
    for mark in marks:
        corner = (mark.x - _COLUMN_WIDTH / 2, heights[mark.x])
        column = Rectangle(corner, _COLUMN_WIDTH, mark.y, facecolor=mark.colour)
        canvas.explain([canvas.axes.add_artist(column)], [mark.tip])
        heights[mark.x] += mark.y
    return max(heights.values(), default=0)


def _day_axis(axis: Axis, days: Sequence[str]) -> None:
    """Both ends are named, and a few days between them."""
    last = len(days) - 1
    stride = math.ceil(last / _MOST_LABELS) or 1
    named = [*range(0, last - (stride - 1) * 3 // 4, stride), last]
    axis.set_ticks(named, [days[position] for position in named])
    axis.axes.set(**{f"{axis.axis_name}lim": (-0.8, last + 0.8)})  # type: ignore[attr-defined]
