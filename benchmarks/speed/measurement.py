"""What a speed topic reports."""

from typing import NamedTuple


class Measurement(NamedTuple):
    name: str
    value: float
    unit: str
    target: str
