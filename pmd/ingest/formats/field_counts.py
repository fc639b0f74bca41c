"""The rows of a CSV file that have more or fewer fields than its header."""

from collections.abc import Container, Sequence
from typing import Protocol

from pmd.ingest.formats.cells import is_blank
from pmd.ingest.messages import counted, listed


class _Layout(Protocol):
    headers: list[str]
    positions: dict[str, int]


class Shapes:
    def __init__(self, layout: _Layout, delimiter: str | None) -> None:
        self._delimiter = delimiter
        self._width = len(layout.headers)
        self._named_width = max(at + 1 for at, header in enumerate(layout.headers) if header)
        self._read_width = max(layout.positions.values()) + 1
        self._faults: dict[int, str] = {}
        self._padded: dict[int, int] = {}
        self._clipped: list[int] = []

    def mend(self, number: int, row: list[str]) -> None:
        """Note what is wrong with a row, and make it long enough to read."""
        if all(map(is_blank, row)):
            pass
        elif len(row) < self._read_width or not all(map(is_blank, row[self._named_width :])):
            self._faults[number] = self._complaint(len(row), row)
        elif len(row) > self._width:
            self._padded[number] = len(row)
        elif len(row) < self._named_width:
            self._clipped.append(number)
        row += [""] * (self._read_width - len(row))

    def faults(self, filled_rows: int) -> dict[int, str]:
        """By row, why its cells may have slipped into other columns."""
        # A delimiter at the end of every row is a habit. On some rows only, it shows a split cell.
        is_habit = len(self._padded) + len(self._faults) >= filled_rows
        usual = min(self._padded.values(), default=0) if is_habit else self._width
        split = {number: fields for number, fields in self._padded.items() if fields > usual}
        return self._faults | {number: self._complaint(fields) for number, fields in split.items()}

    def warnings(self, ignored: Container[int]) -> list[tuple[int, str]]:
        """About rows that lack only columns which are not read."""
        clipped = [number for number in self._clipped if number not in ignored]
        remark = (
            f"{counted(len(clipped), 'row')}, from this one on, with fewer fields than the "
            "header; check that only cells at the end are missing"
        )
        return [(number, remark) for number in clipped[:1]]

    def _complaint(self, fields: int, row: Sequence[str] = ()) -> str:
        advice = (
            f"put quotes around any cell that holds {self._delimiter!r}"
            if fields > self._width
            else "give every column a field, even a blank one"
        )
        shown = f" ({listed(row)})" if row else ""
        return f"has {counted(fields, 'field')}{shown}, but the header has {self._width}; {advice}"
