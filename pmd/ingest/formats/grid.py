"""What a CSV file, a worksheet, a DataFrame and a reshaped export have in common."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeAlias

Remark: TypeAlias = tuple[int | None, str]
"""A row of the file, or None for all of it, and what there is to say."""


@dataclass
class Grid:
    form: str
    """How it is stored, in words."""
    rows: Iterator[list[Any]]
    """From row 1, empty rows included."""
    delimiter: str | None = None
    warnings: list[Remark] = field(default_factory=list)
    """Complete once all rows are read."""
    notes: list[Remark] = field(default_factory=list)
    source_rows: list[int] | None = None
    """If the rows were rearranged, the row of the file that each came from."""
    source_headers: dict[str, str] = field(default_factory=dict)
    """If the columns were renamed, the file's own header for each."""
    as_written: dict[str, dict[str, list[object]]] = field(default_factory=dict)
    """For a column that was worked out from others: by their headers, each row's cell."""


class Finder(Protocol):
    """Knows a table's headers, which show the delimiter of a file and the sheet of a workbook."""

    @property
    def table(self) -> str: ...

    def score(self, row: Sequence[object]) -> int:
        """How many of a row's cells are headers of the table."""

    def is_header(self, row: Sequence[object]) -> bool: ...
