"""Results as a grid of plots with one legend, ready for the docs."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure


def panels(count: int, x_label: str, y_label: str) -> tuple[Figure, list[Axes]]:
    columns = 2 if count == 4 else max(1, min(count, 3))
    rows = max(1, -(-count // columns))
    figure = Figure(figsize=(max(3.6 * columns, 6), 2.9 * rows + 0.7), layout="constrained")
    figure.supxlabel(x_label, fontsize="medium")
    figure.supylabel(y_label, fontsize="medium")
    all_axes = [figure.add_subplot(rows, columns, number + 1) for number in range(count)]
    for axes in all_axes:
        axes.grid(alpha=0.3)
    return figure, all_axes


def save(figure: Figure, path: Path) -> None:
    lines = {
        label: line
        for axes in figure.axes
        for line, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(lines.values(), lines, loc="outside upper center", ncols=6, frameon=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=100)
