"""A forecast with months or weeks across its columns, as a row for each of its cells."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from itertools import chain, islice, pairwise
from typing import Any

from pmd.ingest.formats.cells import Broken, as_text, as_value, is_blank
from pmd.ingest.formats.grid import Grid
from pmd.ingest.limits import MAX_ROWS, MAX_TITLE_ROWS, refuse_beyond
from pmd.ingest.messages import Unreadable, quoted
from pmd.ingest.sheets.headers import HeaderFinder
from pmd.ingest.values.dates import MONTHS, DateColumn
from pmd.ingest.vocabulary.words import fold
from pmd.settings.input import DateOrder

_Period = tuple[date, date]

_GAP = r"[-/. ']*"
_WEEK = r"(?:week|wk|w|cw|kw)"
_WEEKS = (
    rf"(?P<year>\d{{4}}){_GAP}{_WEEK}{_GAP}(?P<number>\d\d?)",
    rf"{_WEEK}{_GAP}(?P<number>\d\d?)(?:[-/., ']+(?P<year>\d{{4}}|\d\d))?",
)
_MONTHS = (
    rf"(?P<number>[a-z]+){_GAP}(?P<year>\d{{4}}|\d\d)?",
    r"(?P<year>\d{4})[-/. 年m]+(?P<number>\d\d?|[a-z]+)月?",
    r"(?P<number>\d\d?)[-/.](?P<year>\d{4})",
)
_NOTHING = ("-", "–", "—")
_FORMS = "2026-03, Mar 2026, 2026-W10, or the date on which each starts"


class PeriodFinder:
    """Knows both forms of a forecast, so that a file's delimiter and sheet are found for either."""

    table = "forecast"

    def __init__(self, plain: HeaderFinder, today: date, order: DateOrder | None) -> None:
        self._plain, self._today, self._order = plain, today, order

    def score(self, row: Sequence[object]) -> int:
        known = self._plain.score(row)
        return known + (len(self._headings(row)) if known else 0)

    def is_header(self, row: Sequence[object]) -> bool:
        return self._plain.is_header(row) or self._is_wide(row)

    def unfolded(self, grid: Grid) -> Grid:
        """A forecast with from and to comes back as it is."""
        top = list(islice(grid.rows, MAX_TITLE_ROWS + 1))
        grid.rows = chain(top, grid.rows)
        at = next((at for at, row in enumerate(top) if self._is_wide(row)), None)
        if at is None or any(map(self._plain.is_header, top)):
            return grid
        header, periods = top[at], self._periods(top[at], at + 1)
        # The other columns go along, so that they are judged as in any file.
        others = [
            place
            for place, cell in enumerate(header)
            if place not in periods and fold(cell) not in ("total", "sum", "grandtotal")
        ]
        rows: list[list[Any]] = [[*(header[place] for place in others), "from", "to", "quantity"]]
        numbers, product = [at + 1], self._plain.layout(header).positions["product"]
        for number, row in enumerate(islice(grid.rows, at + 1, None), at + 2):
            if not all(map(is_blank, row[len(header) :])):
                raise Unreadable("has more cells than the header has columns", number)
            row += [""] * (len(header) - len(row))
            if row == header or fold(row[product]) in ("total", "sum", "grandtotal"):
                continue
            for place, (first, last) in sorted(periods.items(), key=lambda x: x[1]):
                if not is_blank(row[place]) and as_text(row[place]) not in _NOTHING:
                    rows.append([*(row[x] for x in others), str(first), str(last), row[place]])
                    numbers.append(number)
            refuse_beyond(MAX_ROWS, len(rows), "forecasts")
        return replace(grid, form=f"{grid.form}, by period", rows=iter(rows), source_rows=numbers)

    def _is_wide(self, row: Sequence[object]) -> bool:
        if not self._plain.score(row):
            return False
        places = self._plain.layout(row).positions.keys()
        return "product" in places and not places & {"from", "to"} and bool(self._headings(row))

    def _headings(self, row: Sequence[object]) -> dict[int, _Period | date | Broken]:
        cells = {at: as_value(cell) for at, cell in enumerate(row) if not is_blank(cell)}
        found: dict[int, _Period | date | Broken] = {}
        since = self._today - timedelta(180)
        for at, cell in cells.items():
            if period := _named_period(str(cell).casefold(), since):
                found[at], since = period, period[0]
        cells = {at: cell for at, cell in cells.items() if at not in found}
        dates = DateColumn(cells.values(), self._today, self._order, None)
        for at, cell in cells.items():
            # Any other heading with a digit may be a period, which must not be lost.
            if (day := dates.value(cell)) and (
                isinstance(day, date) or re.search(r"\d", str(cell))
            ):
                found[at] = day
        return found

    def _periods(self, header: Sequence[object], row: int) -> dict[int, _Period]:
        found = self._headings(header)
        for at, heading in found.items():
            if isinstance(heading, Broken):
                message = (
                    f"the heading {quoted(as_text(header[at]))} is no period: {heading.message}"
                )
                raise Unreadable(f"{message}. Periods may be written {_FORMS}", row)
        starts = sorted(x for x in found.values() if isinstance(x, date))
        gaps = [(later - first).days for first, later in pairwise(starts)]
        is_monthly = all(day.day == 1 for day in starts)
        if (
            starts
            and not is_monthly
            and (not gaps or any(x % min(gaps) for x in gaps if min(gaps)) or min(gaps) > 14)
        ):
            message = f"the dates across do not show how long a period is; write {_FORMS}"
            raise Unreadable(message + " month or week", row)

        def period(day: date) -> _Period:
            return (
                _month(day.year, day.month)
                if is_monthly
                else (day, day + timedelta(max(min(gaps), 1) - 1))
            )

        return {
            at: period(x) if isinstance(x, date) else x
            for at, x in found.items()
            if not isinstance(x, Broken)
        }


def _named_period(text: str, since: date) -> _Period | None:
    """One with no year is the first of that name that ends after `since`."""
    for patterns, period in (_WEEKS, _week), (_MONTHS, _month):
        for found in filter(None, (re.fullmatch(pattern, text) for pattern in patterns)):
            number, year = MONTHS.get(found["number"], found["number"]), found["year"]
            years = [int(year) + 2000 * (len(year) == 2)] if year else [since.year, since.year + 1]
            for each in years:
                with suppress(ValueError):
                    if (span := period(each, int(number)))[1] >= since or year:
                        return span
    return None


def _week(year: int, number: int) -> _Period:
    return date.fromisocalendar(year, number, 1), date.fromisocalendar(year, number, 7)


def _month(year: int, number: int) -> _Period:
    return date(year, number, 1), date(year + number // 12, number % 12 + 1, 1) - timedelta(1)
