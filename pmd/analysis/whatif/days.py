"""The days that a change names after its @."""

import re
from datetime import date
from typing import NamedTuple

_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
FORMS = "2026-03-04, 2026-03-04..2026-03-06, Sat or Mon-Fri"


class Days(NamedTuple):
    text: str
    first: date | None = None
    last: date | None = None
    weekdays: frozenset[int] = frozenset()
    """In place of dates. Monday is 0."""

    def includes(self, day: date) -> bool:
        if self.first and self.last:
            return self.first <= day <= self.last
        return day.weekday() in self.weekdays


def parse_days(text: str) -> Days | None:
    names = text.lower().split("-")
    if len(names) <= 2 and set(names) <= set(_WEEKDAYS):
        start, end = _WEEKDAYS.index(names[0]), _WEEKDAYS.index(names[-1])
        weekdays = frozenset((start + step) % 7 for step in range((end - start) % 7 + 1))
        return Days(text, weekdays=weekdays)
    ends = text.split("..")
    first, last = parse_date(ends[0]), parse_date(ends[-1])
    return Days(text, first, last) if len(ends) <= 2 and first and last and first <= last else None


def parse_date(text: str) -> date | None:
    try:
        return date.fromisoformat(text) if re.fullmatch(r"\d{4}-\d\d-\d\d", text) else None
    except ValueError:
        return None
