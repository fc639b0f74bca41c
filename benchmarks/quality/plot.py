"""Quality against time."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FormatStrFormatter, NullFormatter

from benchmarks.figure import panels, save
from benchmarks.quality.runs import LABELS, Run
from benchmarks.quality.standings import Standings, by_plant

FIRST_SECOND = 0.1
LEAST_PERCENT = 0.01  # A log scale has no zero.


def draw(runs: list[Run], path: Path) -> None:
    """A panel for each plant that has no record and was not solved; failing that, for each."""
    plants = [plant for plant in by_plant(runs) if plant.bound]
    plants = [plant for plant in plants if not (plant.record or plant.optimum)] or plants
    figure, all_axes = panels(len(plants), "Seconds", "Below the best proven bound, %")
    for plant, axes in zip(plants, all_axes, strict=True):
        axes.set(title=plant.plant, xscale="log", yscale="log")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(FormatStrFormatter("%g"))
            axis.set_minor_formatter(NullFormatter())
        for number, contender in enumerate(LABELS):
            _draw_contender(axes, plant, contender, f"C{number}")
        axes.set_ylim(10 ** np.floor(np.log10(min(axes.get_ylim()[0], 10))), 130)
    save(figure, path)


def _draw_contender(axes: Axes, plant: Standings, contender: str, colour: str) -> None:
    """The mean of its longest runs as a line, and a dot for the result at each of its limits."""
    limits = sorted({run.limit for run in plant.runs if run.contender == contender})
    if not limits or not plant.bound:
        return
    seconds = np.geomspace(FIRST_SECOND, limits[-1], 200)
    line = [[run.found_by(time) for run in plant.at(contender, limits[-1])] for time in seconds]
    dots = [np.mean(plant.values(contender, limit)) for limit in limits]
    for times, values, style in ((seconds, np.mean(line, axis=1), "-"), (limits, dots, "o")):
        percent = np.maximum(100 * (1 - np.array(values) / plant.bound), LEAST_PERCENT)
        axes.plot(times, percent, style, color=colour, label=LABELS[contender] * (style == "-"))
