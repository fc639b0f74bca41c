"""What a CSV file, a worksheet and a DataFrame have in common."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any


@dataclass
class Grid:
    form: str
    """How it is stored, in words."""
    rows: Iterator[list[Any]]
    """From row 1, empty rows included."""
    delimiter: str | None = None
    warnings: list[tuple[int | None, str]] = field(default_factory=list)
    """Rows and remarks, complete once all rows are read."""
