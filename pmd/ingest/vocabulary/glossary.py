"""What the headers of one table mean, from its file in tables/."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from pmd.ingest.vocabulary.meanings import Rule, words_of
from pmd.ingest.vocabulary.words import data

_READ_LIKE = {"later_capacity": "capacity", "shifts": "downtime", "item_attributes": "needs"}


@dataclass
class Unsupported:
    """A column that changes the answer, and that pmd cannot apply."""

    meanings: list[str]
    why: str
    neutral: str = ""
    suspect: str = ""
    uniform: bool = False
    warns: bool = False
    unless: list[str] = field(default_factory=list)
    only_with: list[str] = field(default_factory=list)

    def matters_beside(self, columns: Collection[str]) -> bool:
        is_needed = not self.only_with or any(name in columns for name in self.only_with)
        return is_needed and not any(name in columns for name in self.unless)


class Glossary:
    def __init__(self, table: str) -> None:
        self.headers: dict[str, list[str]] = defaultdict(list)
        """By column, in order of preference."""
        self._meanings: list[tuple[str, Rule]] = []
        self._preferred: list[tuple[str, Rule]] = []
        self._harmless: list[Rule] = []
        self._unsupported: list[tuple[Unsupported, Rule]] = []
        for entries in (*_with_included(table), data("tables/every_table")):
            for column, headers in entries.get("headers", {}).items():
                self.headers[column] += headers.split(", ")
            self._meanings += _rules(entries.get("meanings", {}))
            self._preferred += _rules(entries.get("preferred", {}))
            self._harmless += map(Rule, entries.get("harmless", ()))
            for entry in (Unsupported(**fields) for fields in entries.get("refused", ())):
                self._unsupported += [(entry, Rule(text)) for text in entry.meanings]

    def meaning(self, header: str) -> tuple[str, int] | None:
        """The column, and a rank. Of two headers for one column, the lower rank is taken."""
        words = words_of(header)
        ranked = enumerate([*self._preferred, *self._meanings], -len(self._preferred))
        return next(((column, rank) for rank, (column, rule) in ranked if rule.fits(words)), None)

    def is_harmless(self, header: str) -> bool:
        words = words_of(header)
        return any(rule.fits(words) for rule in self._harmless)

    def unsupported(self, header: str) -> Unsupported | None:
        words = words_of(header)
        return next((entry for entry, rule in self._unsupported if rule.fits(words)), None)


@cache
def glossary(table: str) -> Glossary:
    return Glossary(_READ_LIKE.get(table, table))


def _with_included(name: str) -> Iterator[dict[str, Any]]:
    entries = data(f"tables/{name}")
    yield entries
    for included in entries.get("include", ()):
        yield from _with_included(included)


def _rules(by_column: Mapping[str, list[str]]) -> list[tuple[str, Rule]]:
    return [(column, Rule(text)) for column, texts in by_column.items() for text in texts]
