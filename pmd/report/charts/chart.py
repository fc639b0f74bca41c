"""A chart as the page shows it."""

from dataclasses import dataclass, field

from markupsafe import Markup


@dataclass(frozen=True)
class Chart:
    title: str
    caption: str
    """Where there is no picture, it says why."""
    pictures: list[Markup] = field(default_factory=list)
    legend: dict[str, str] = field(default_factory=dict)
    """What each colour stands for, by its class in report.css."""
