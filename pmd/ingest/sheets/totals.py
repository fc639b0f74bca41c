"""Telling a row of totals from a product that is called Total."""

import re
from collections.abc import Iterable

from pmd.ingest.sheets.sheet import Sheet

_LONGEST_CAPTION = 200
_WORD = (
    r"(?:(?:grand|sub)[ -]?)?totals?|sum|(?:gesamt|zwischen)?summe|gesamt|totaal|totale|[合总小]计"
)
_BARE_TOTAL = re.compile(rf"\W*(?:{_WORD})\W*", re.IGNORECASE)
_CAPTIONED_TOTAL = re.compile(
    rf"\W*(?:{_WORD})(?:[\s:：(（].*|\W*)|.*\s(?:{_WORD})\W*", re.IGNORECASE
)


def names_in_use(sheets: Iterable[Sheet]) -> set[str]:
    """The names like Total that stand beside other names, as no caption of totals does."""
    used: set[str] = set()
    for sheet in sheets:
        columns = _names(sheet)
        if len(columns) > 1:
            complete = sheet.cells[columns].dropna()
            for column in set(columns) - {"order_id"}:
                used |= _matching(_CAPTIONED_TOTAL, complete[column].unique())
    return used


def total_rows(sheet: Sheet, in_use: set[str]) -> list[int]:
    """The rows with a caption of totals, and no name besides."""
    names = sheet.cells[_names(sheet)]
    captioned = [row for row, texts in sheet.nameless.items() if _matching(_CAPTIONED_TOTAL, texts)]
    found = set(names.index.intersection(captioned))
    lone = names[names.notna().sum(axis="columns") == 1]
    for column in names:
        # Where a name may rightly stand alone, "Total Care" is more likely one than a caption.
        may_stand_alone = names.shape[1] == 1 or column in ("product", "parent")
        captions = _matching(
            _BARE_TOTAL if may_stand_alone else _CAPTIONED_TOTAL, lone[column].unique()
        )
        if column != "order_id":
            captions -= in_use
        found.update(lone.index[lone[column].isin(captions)])
    return sorted(found)


def _names(sheet: Sheet) -> list[str]:
    """Steps look like numbers, so a row of totals may add them up."""
    return [column for column in sheet.layout.names if column != "step"]


def _matching(pattern: re.Pattern[str], cells: Iterable[object]) -> set[str]:
    texts = (cell for cell in cells if isinstance(cell, str) and len(cell) < _LONGEST_CAPTION)
    return set(filter(pattern.fullmatch, texts))
