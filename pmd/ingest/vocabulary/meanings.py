"""Matching a header by what its words mean. tables/every_table.toml explains the rules."""

import re
import unicodedata
from collections import defaultdict
from functools import cache, lru_cache
from typing import TypeAlias

from pmd.ingest.vocabulary.words import data

Word: TypeAlias = frozenset[str]
"""The meanings that it may have."""

_LONGEST_HEADER = 120
_LONGEST_PHRASE = 5
_WORD = re.compile(r"[\u3400-\u9fff]|[^\W\d_\u3400-\u9fff]+|\d+|[%/]")
_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")


class Rule:
    def __init__(self, text: str) -> None:
        parts = text.split()
        self._admits_any, self._admits_plain = "**" in parts, "*" in parts
        chains = {
            part: [frozenset(slot.split("|")) for slot in part.rstrip("?").split(">")]
            for part in parts
            if part.strip("*")
        }
        self._needed = [chain for part, chain in chains.items() if not part.endswith("?")]
        self._allowed = frozenset(["per"]).union(*(s for chain in chains.values() for s in chain))

    def fits(self, words: tuple[Word, ...]) -> bool:
        if not all(_has_in_order(words, chain) for chain in self._needed):
            return False
        others = [word for word in words if not word & self._allowed]
        if self._admits_any or not others:
            return True
        return self._admits_plain and not any(word & _telling() for word in others)


def _has_in_order(words: tuple[Word, ...], chain: list[frozenset[str]]) -> bool:
    rest = iter(words)
    return all(any(word & slot for word in rest) for slot in chain)


@lru_cache(maxsize=10_000)
def words_of(header: str) -> tuple[Word, ...]:
    """The longest known phrase counts as one word."""
    if len(header) > _LONGEST_HEADER:
        return ()
    return tuple(_meanings_of(_split(_CAMEL_HUMP.sub(" ", header))))


def _meanings_of(pieces: tuple[str, ...]) -> list[Word]:
    phrases, compounds, fillers = _dictionary()
    words: list[Word] = []
    while pieces:
        for length in range(min(_LONGEST_PHRASE, len(pieces)), 0, -1):
            phrase = pieces[:length]
            singular = (*phrase[:-1], phrase[-1].removesuffix("s"))
            if phrase in compounds:
                words += _meanings_of(compounds[phrase])
                break
            found = phrases.get(phrase) or (phrases.get(singular) if len(phrase[-1]) > 3 else None)
            if found or length == 1:
                own = {"digits"} if phrase[0].isdigit() else {"_".join(phrase), "_".join(singular)}
                words += [frozenset({*own, *(found or ())})] * (
                    bool(found) or phrase not in fillers
                )
                break
        pieces = pieces[length:]
    return words


def _split(text: str) -> tuple[str, ...]:
    return tuple(_WORD.findall(unicodedata.normalize("NFKC", text).casefold()))


_Phrase: TypeAlias = tuple[str, ...]


@cache
def _dictionary() -> tuple[dict[_Phrase, set[str]], dict[_Phrase, _Phrase], set[_Phrase]]:
    written = data("words")
    phrases = defaultdict(set)
    for meaning, words in written["meanings"].items():
        for word in words.split(", "):
            phrases[_split(word)].add(meaning)
    compounds = {_split(word): _split(parts) for word, parts in written["compounds"].items()}
    return dict(phrases), compounds, set(map(_split, written["fillers"].split(", ")))


@cache
def _telling() -> frozenset[str]:
    return frozenset(data("tables/every_table")["telling"].split())
