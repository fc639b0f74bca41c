"""Percentages, with or without their sign."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from pmd.ingest.formats.cells import EXACT, Broken, Cell, tidy
from pmd.ingest.messages import quoted
from pmd.ingest.values.numbers import NumberColumn

_LARGEST_SHARE = 2


class PercentColumn:
    """Values are in percent. An efficiency or a yield is `near_hundred`, so its 0.85 is 85%."""

    def __init__(self, distinct: Iterable[Cell], near_hundred: bool) -> None:
        self._cells = list(distinct)
        self._near_hundred = near_hundred
        self._numbers = NumberColumn(self._cells, "percent")
        self.evidence = self._numbers.evidence
        self._has_shares = self._has_percents = False

    def decide(self, *evidence: Any) -> None:
        self._numbers.decide(*evidence)
        bare = [self._numbers.value(cell) for cell in self._cells if not has_sign(cell)]
        numbers = [value for value in bare if isinstance(value, Decimal) and value > 0]
        self._has_shares = self._near_hundred and any(n <= _LARGEST_SHARE for n in numbers)
        self._has_percents = any(number > _LARGEST_SHARE for number in numbers)

    @property
    def convention(self) -> str | None:
        return "1 is 100%" if self._has_shares else "percent"

    def value(self, cell: Cell) -> object:
        value = self._numbers.value(cell)
        if not self._has_shares or has_sign(cell) or not isinstance(value, Decimal):
            return value
        if not self._has_percents:
            return tidy(EXACT.multiply(value, 100))
        if 0 < value <= _LARGEST_SHARE:
            return Broken(f"{quoted(cell)} may be a share or a percentage; write it with a % sign")
        return value


def has_sign(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.endswith(("%", "％"))
