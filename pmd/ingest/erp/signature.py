"""What the description of any export has: how it is recognised, and which rows count."""

import re
import unicodedata
from collections.abc import Iterable, Set
from functools import cache

from pydantic import BaseModel, ConfigDict

from pmd.ingest.formats.cells import Broken, Cell
from pmd.ingest.messages import listed, quoted
from pmd.ingest.vocabulary.words import fold, value_lists

_QUALIFYING = re.compile("scrap|attrition|wast|loss|yield|efficien|setup|cancel|reject")


class Entry(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Filter(Entry):
    """With both lists, any other value is a fault. A blank is kept unless `drop` lists it."""

    headers: list[str]
    keep: list[str] = []
    drop: list[str] = []

    def reason(self, header: str, value: Cell) -> str | Broken | None:
        """Why a row with this value is left out."""
        if isinstance(value, Broken):
            return value
        text = "" if value is None else str(value)
        if not matches(text, self.drop):
            if not text or not self.keep or matches(text, self.keep):
                return None
            if self.drop:
                words = (word.removeprefix("@") for word in self.keep + self.drop if word)
                expected = listed(word for word in words if "*" not in word)
                return Broken(f"{quoted(text)} is not known here; it should be one of {expected}")
        return f"{header} is {quoted(text) if text else 'blank'}"


class Signature(Entry):
    name: str = ""
    recognised_by: list[list[str]] = []
    """A file must have all the headers of one of these lists."""
    ruled_out_by: list[str] = []
    children: dict[str, list[str]] = {}
    """How the headers of each child table look. The document's own cells may then be blank after
    its first row."""
    headers: dict[str, list[str]] = {}
    filters: dict[str, Filter] = {}
    harmless: list[str] = []
    """Patterns of the headers that change nothing."""

    def fits(self, folded_headers: Set[str]) -> bool:
        def has(header: str) -> bool:
            return any(fold(spelling) in folded_headers for spelling in self.spellings([header]))

        return not any(map(has, self.ruled_out_by)) and any(
            all(map(has, headers)) for headers in self.recognised_by
        )

    def spellings(self, headers: Iterable[str]) -> list[str]:
        """`line:Qty` stands for Qty in each of the patterns of the child table `line`."""
        found = []
        for header in headers:
            child, _, label = header.partition(":")
            patterns = self.children.get(child) if label else None
            found += [form.replace("*", label) for form in patterns] if patterns else [header]
        return found

    def child_of(self, header: str) -> str | None:
        """The child table that a header belongs to, or None for the document itself."""
        if not self.children:
            return None
        lists = (*self.headers.values(), *(rule.headers for rule in self.filters.values()))
        known = (spelling for headers in lists for spelling in self.spellings(headers))
        name = fold(header)
        header = next((s for s in known if fold(s) == name), unicodedata.normalize("NFKC", header))
        for child, patterns in self.children.items():
            if any(_is_laid_out_as(pattern).fullmatch(header) for pattern in patterns):
                return child
        return None

    def is_harmless(self, header: str) -> bool:
        """A pattern such as `*Rate` is not meant for a Scrap Rate that someone has added."""
        words = _QUALIFYING.findall(header.casefold())
        patterns = self.spellings(self.harmless)
        return matches(header, (p for p in patterns if all(w in p.casefold() for w in words)))


def matches(text: str, patterns: Iterable[str]) -> bool:
    """`*` in a pattern is any text, and `@yes` and `@no` are any word for these."""
    whole = re.fullmatch(r"0*([0-9])[.,]0+-?", text)
    return bool(_any_of(tuple(patterns)).fullmatch(whole[1] if whole else fold(text) or text))


def split_code(shown: str) -> tuple[str, str]:
    """The two parts of a product that is shown as `[CODE] Name`. Any other text is both."""
    found = re.fullmatch(r"\[(.+?)\](?:\s(.*))?", shown, re.DOTALL)
    return (found[1], found[2] or shown) if found else (shown, shown)


@cache
def _any_of(patterns: tuple[str, ...]) -> re.Pattern[str]:
    words = value_lists()
    named = {"@yes": words["yes"] | words["ticks"], "@no": words["no"]}
    forms = [
        "|".join(map(re.escape, named[pattern]))
        if pattern in named
        else ".*".join(map(fold, pattern.split("*")))
        for pattern in patterns
    ]
    return re.compile("|".join(forms) if forms else "(?!)")


@cache
def _is_laid_out_as(pattern: str) -> re.Pattern[str]:
    """Here punctuation counts: Operation Time is no field of a table called Operation."""
    return re.compile(".+".join(map(re.escape, pattern.split("*"))), re.IGNORECASE)
