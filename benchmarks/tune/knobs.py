"""The numbers in a dataclass of settings, by names such as `swarm.pull` or `annealing.hot.2`.

A knob is a number above 0, in a field, a nested dataclass or a tuple. A field of type `int` stays
whole. One whose name ends in `_share` stays at 1 or less, and any at its `metadata["most"]`.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any, NamedTuple, TypeVar

Settings = TypeVar("Settings")


class Knob(NamedTuple):
    name: str
    value: float
    most: float
    is_whole: bool

    def times(self, factor: float) -> float:
        value = self.value * factor
        return min(self.most, max(1, round(value)) if self.is_whole else float(f"{value:.3g}"))


def knobs_of(settings: Any, prefix: str = "") -> Iterator[Knob]:
    for field in fields(settings):
        name, value = prefix + field.name, getattr(settings, field.name)
        most = field.metadata.get("most", 1.0 if name.endswith("_share") else math.inf)
        if is_dataclass(value):
            yield from knobs_of(value, f"{name}.")
        elif isinstance(value, tuple):
            numbered = enumerate(value)
            yield from (Knob(f"{name}.{n}", each, most, False) for n, each in numbered if each > 0)
        elif type(value) in (int, float) and value > 0:
            yield Knob(name, value, most, field.type is int)


def with_values(settings: Settings, values: Mapping[str, float]) -> Settings:
    for name, value in values.items():
        settings = _with_value(settings, name.split("."), value)
    return settings


def _with_value(owner: Any, path: list[str], value: float) -> Any:
    if not path:
        return value
    if isinstance(owner, tuple):
        return tuple(value if str(n) == path[0] else each for n, each in enumerate(owner))
    return replace(owner, **{path[0]: _with_value(getattr(owner, path[0]), path[1:], value)})
