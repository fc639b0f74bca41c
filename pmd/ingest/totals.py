"""Telling a row of totals from a product that is called Total."""

import re
from collections.abc import Iterable, Iterator

import pandas as pd

from pmd.ingest.columns import names_of
from pmd.ingest.sheet import Sheet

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
        columns = names_of(sheet.table)
        if len(columns) > 1:
            complete = sheet.cells[columns].dropna()
            for column in set(columns) - {"order_id", "step"}:
                used.update(_matching(_CAPTIONED_TOTAL, complete[column]))
    return used


def total_rows(sheet: Sheet, in_use: set[str]) -> list[int]:
    names = sheet.cells[names_of(sheet.table)]
    if names.shape[1] == 1:
        only = names.iloc[:, 0]
        found = list(names.index[only.isin(set(_matching(_BARE_TOTAL, only)) - in_use)])
    else:
        found = []
    captions = pd.Series(sheet.captions, dtype=object)
    totals = set(_matching(_CAPTIONED_TOTAL, captions)) - in_use
    for row, caption in captions[captions.isin(totals)].items():
        if set(names.loc[[row]].iloc[0].dropna()) <= {caption}:
            found.append(row)
    return sorted(found)


def _matching(pattern: re.Pattern[str], names: pd.Series) -> Iterator[str]:
    for name in names.unique():
        if isinstance(name, str) and len(name) < 200 and pattern.fullmatch(name):
            yield name
