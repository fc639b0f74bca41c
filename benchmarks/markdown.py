"""Results as Markdown, ready for the docs."""

from collections.abc import Iterable, Sequence
from statistics import fmean


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "\n".join(map(_line, [header, ["---"] * len(header), *rows]))


def spread(values: Sequence[float], style: str) -> str:
    """The mean, with the range if the values differ in this format."""
    if not values:
        return ""
    mean, least, most = (format(pick(values), style) for pick in (fmean, min, max))
    return mean if least == most else f"{mean} ({least} to {most})"


def _line(cells: Sequence[object]) -> str:
    return "| " + " | ".join(str(cell).replace("|", r"\|") for cell in cells) + " |"
