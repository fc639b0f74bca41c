"""Units of measure, converted exactly.

General units libraries read an ERP system's PCS as parsecs and ST as stones, so the units that need
no row in units.csv are listed in units.toml.
"""

import tomllib
from collections import defaultdict
from fractions import Fraction
from functools import cache
from importlib.resources import files

from pmd.ingest.vocabulary.words import fold

PIECE = "piece"

_Links = dict[str, dict[str, Fraction]]


class Units:
    """The standard units, and those that a plant defines, for all items or for one."""

    def __init__(self) -> None:
        self._links: dict[str | None, _Links] = {}
        self._factors: dict[tuple[str, str, str | None], Fraction | None] = {}

    def define(self, unit: str, equals: Fraction, of: str, item: str | None = None) -> None:
        """The caller has made sure that this contradicts nothing."""
        (first, first_size), (second, second_size) = _in_base(unit), _in_base(of)
        links = self._links.setdefault(item, defaultdict(dict))
        links[first][second] = equals * second_size / first_size
        links[second][first] = 1 / links[first][second]
        self._factors.clear()

    def factor(self, unit: str, to: str, item: str | None = None) -> Fraction | None:
        """How many of `to` one `unit` is. An item's own definitions come before the general."""
        key = (unit, to, item if item in self._links else None)
        if key not in self._factors:
            (start, size), (end, end_size) = _in_base(unit), _in_base(to)
            found = self._reachable(key[-1], start).get(end)
            self._factors[key] = None if found is None else found * size / end_size
        return self._factors[key]

    def _reachable(self, item: str | None, start: str) -> dict[str, Fraction]:
        own, general = self._links.get(item, {}), self._links.get(None, {})
        sizes = {start: Fraction(1)}
        while True:
            steps = (
                {
                    other: size * factor
                    for unit, size in sizes.items()
                    for other, factor in links.get(unit, {}).items()
                    if other not in sizes
                }
                for links in (own, general)
            )
            if not (new := next(filter(None, steps), None)):
                return sizes
            sizes |= new


def is_measure(unit: str | None) -> bool:
    """Whether it is a weight, a length, an area or a volume."""
    return _in_base(unit or PIECE)[0] in ("kilogram", "metre", "square_metre", "litre")


def minutes_in(unit: str) -> Fraction | None:
    """None for what is no fixed time. A working day is not."""
    base, size = _in_base("min" if fold(unit) == "m" else unit)
    return size if base == "minute" else None


@cache
def _in_base(unit: str) -> tuple[str, Fraction]:
    """A unit that is not standard is its own base, in the singular."""
    name = fold(unit.replace("(s)", "")) or unit
    singular = name.removesuffix("s") if len(name) > 3 else name
    if name.endswith(("xes", "ches")):
        singular = name[:-2]
    return _standard().get(name) or _standard().get(singular) or (singular, Fraction(1))


@cache
def _standard() -> dict[str, tuple[str, Fraction]]:
    bases = tomllib.loads(files(__package__).joinpath("units.toml").read_text("utf-8"))
    return {
        fold(name) or name: (base, Fraction(size))
        for base, sizes in bases.items()
        for size, names in sizes.items()
        for name in names.split(", ")
    }
