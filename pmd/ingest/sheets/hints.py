"""What to say about a header row that lacks a column, or has one twice."""

import re
from collections.abc import Iterator
from difflib import get_close_matches

from pmd.domain.errors import Issue
from pmd.ingest.messages import listed, quoted
from pmd.ingest.sheets.headers import HeaderFinder
from pmd.ingest.sheets.layout import Layout
from pmd.ingest.vocabulary.glossary import glossary
from pmd.ingest.vocabulary.meanings import words_of
from pmd.ingest.vocabulary.words import fold

_JOB_COUNTS = ("capacity", "jobcapacity", "maximum")
_WANTED = {"minutes_per_lot": "minutes_per_lot or minutes_per_piece", "margin": "margin"}
_MEASURES = frozenset(
    [
        "percent",
        "ratio",
        "minutes",
        "hours",
        "seconds",
        "days",
        "weeks",
        "longer",
        "lot",
        "piece",
        "money",
        "price",
        "cost",
        "total",
        "date",
        "minimum",
        "maximum",
        "open",
        "digits",
    ]
)


def header_faults(layout: Layout, finder: HeaderFinder, file: str, row: int) -> Iterator[Issue]:
    missing = layout.missing()
    for columns in {columns[0]: columns for columns in reversed(missing)}.values():
        message = _ask_for(columns, layout, finder)
        yield Issue("error", file, message, row, layout.name(columns[0]), "missing column")
    folded = list(map(fold, layout.headers))
    for column, at in layout.positions.items():
        if folded.count(folded[at]) > 1 and column not in ("customer", "location", "reference"):
            header = layout.header(column)
            message = f"several columns have the header {quoted(header)}; rename all but one"
            yield Issue("error", file, message, row, header, "repeated header")


def misspelt(column: str, layout: Layout, finder: HeaderFinder, cutoff: float) -> str | None:
    """An unused header that resembles one of the column's, and names no other unit."""
    known = glossary(layout.table)
    unused = {
        fold(header): header
        for at, header in layout.unused().items()
        if header and at not in layout.ignored and at not in layout.rivals
        if not known.unsupported(header) and not known.is_harmless(header)
    }
    for spelling in finder.spellings(column, layout.export):
        alike = [
            name for name, header in unused.items() if _measures(header) <= _measures(spelling)
        ]
        for name in get_close_matches(fold(spelling), alike, 3, cutoff):
            if _is_typo(unused[name], spelling):
                return unused[name]
    return None


def _measures(header: str) -> frozenset[str]:
    return _MEASURES.intersection(meaning for word in words_of(header) for meaning in word)


def _is_typo(header: str, spelling: str) -> bool:
    """`minutes_per_lt` is one. `minutes_per_kg` has another word, and `Delivered kg` one more."""
    written, meant = (re.findall(r"[^\W_]+", text.casefold()) for text in (header, spelling))
    if len(written) != len(meant):
        return abs(len(fold(header)) - len(fold(spelling))) <= 1
    return all(
        get_close_matches(one, [other], 1, 0.7) for one, other in zip(written, meant, strict=True)
    )


def _ask_for(columns: tuple[str, ...], layout: Layout, finder: HeaderFinder) -> str:
    found = listed(filter(None, layout.headers))
    wanted = _WANTED.get(columns[0]) or " or ".join(map(layout.name, columns))
    message = f"there is no {wanted} column among {found}"
    unused = list(filter(None, layout.unused().values()))
    jobs = [header for header in unused if fold(header) in _JOB_COUNTS]
    if jobs and "minutes" in columns:
        return (
            f"{message}. {quoted(jobs[0])} is not read as time, because ERP systems count parallel "
            f"jobs in it; if it does hold minutes, {layout.how_to_read('minutes', jobs[0])}"
        )
    for column in columns:
        if near := misspelt(column, layout, finder, 0.75):
            advice = f"Rename it, or {layout.how_to_read(column, near)}"
            return f"{message}; did you mean {quoted(near)} for {layout.name(column)}? {advice}"
    for header in unused:
        if (entry := glossary(layout.table).unsupported(header)) and columns[0] in entry.unless:
            return f"{message}. {quoted(header)} will not do: {entry.why}"
    return f"{message}; add it, or {layout.how_to_read(columns[0], 'its header')}"
