"""Dates as people and systems write them. A time of day only decides the day in another zone."""

import re
from collections import Counter
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from typing import get_args
from zoneinfo import ZoneInfo

from pmd.ingest.formats.cells import Broken, Cell
from pmd.ingest.messages import quoted, setting
from pmd.ingest.values.numbers import AMBIGUOUS
from pmd.settings.input import DateOrder

_ORDERS: tuple[DateOrder, ...] = get_args(DateOrder)
_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
MONTHS = {
    name[:length]: str(number)
    for number, name in enumerate(_MONTH_NAMES.split(), 1)
    for length in (3, 4, len(name))
}
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_TIME = re.compile(
    r"(?:,? +|t)(?P<hour>[01]?\d|2[0-4]):(?P<minute>[0-5]\d)(?::[0-5]\d(?:[.,]\d+)?)?"
    r" ?(?P<half>[ap]m)? ?(?P<zone>z|(?:utc|gmt)?(?:(?P<sign>[-+])(?P<hours>[01]?\d)"
    r"(?::?(?P<minutes>[0-5]\d))?)?)$"
)
_PARTS = re.compile(
    r"(\d{1,4}|[a-z]+)(?:st|nd|rd|th)?[-/., 年]+(\d{1,2}|[a-z]+)(?:st|nd|rd|th)?[-/., 月]+"
    r"(\d{1,4})[.日]?"
)
_NO_DATE = ("00.00.0000", "00/00/0000", "0000-00-00", "00000000", "0001-01-01")
_SERIAL_ZERO = date(1899, 12, 30)
_SERIALS = range(20_000, 80_000)  # 1954 to 2119; a smaller number is no date, but days or weeks.


class DateColumn:
    """The order of day and month is the one that the column's dates allow."""

    def __init__(
        self,
        distinct: Iterable[Cell],
        today: date,
        configured: DateOrder | None,
        zone: str | None = None,
    ) -> None:
        """`zone` is the plant's, if it is set."""
        self._zone = zone
        self._zoned_times: dict[Cell, re.Match[str]] = {}
        self._readings: dict[Cell, dict[DateOrder, date]] = {}
        by_day: dict[str, dict[DateOrder, date]] = {}
        for cell in distinct:
            if isinstance(cell, str | Decimal):
                text = _WEEKDAY.sub("", " ".join(str(cell)[:80].lower().split()))
                if clock := _TIME.search(text):
                    text = text[: clock.start()]
                    if clock["zone"]:
                        self._zoned_times[cell] = clock
                if text not in by_day:
                    by_day[text] = _read(text, today)
                self._readings[cell] = by_day[text]
        telling = {text: found for text, found in by_day.items() if _depends_on_order(found)}
        votes = Counter(order for found in telling.values() for order in found)
        best = [order for order in _ORDERS if votes[order] == max(votes.values(), default=-1)]
        is_mixed = bool(best) and votes[best[0]] < len(telling)
        if len(best) > 1 and configured in best:
            best = [configured]
        elif "year-first" not in best and all("." in text for text in telling):
            best = best[:1]  # Where dates have dots, the day comes first.
        self.convention: DateOrder | None = best[0] if len(best) == 1 or is_mixed else None
        self._is_mixed = is_mixed

    def value(self, cell: Cell) -> date | Broken | None:
        day = self._as_written(cell)
        if isinstance(day, date) and cell in self._zoned_times and day.year < date.max.year:
            return _local_day(day, self._zoned_times[cell], self._zone)
        return day

    def _as_written(self, cell: Cell) -> date | Broken | None:
        if isinstance(cell, Broken):
            return cell
        if cell in _NO_DATE:
            return None
        readings = self._readings[cell]
        if not readings:
            return Broken(f"{quoted(cell)} is not a date; write YYYY-MM-DD, as in 2026-03-02")
        if self.convention and self.convention not in readings:
            return Broken(
                f"{quoted(cell)} is not {self.convention}, as the column's other dates are; "
                "write them all as YYYY-MM-DD"
            )
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        if self.convention and not self._is_mixed:
            return readings[self.convention]
        days = " or ".join(f"{day.day} {day:%B %Y}" for day in readings.values())
        if self._is_mixed:
            advice = "the column mixes both orders, so write its dates as YYYY-MM-DD"
        else:
            advice = "set " + setting("date_order = " + " or ".join(map(quoted, readings)))
        return Broken(f"{quoted(cell)} may be {days}; {advice}", AMBIGUOUS)


def _depends_on_order(readings: dict[DateOrder, date]) -> bool:
    return 0 < len(readings) < len(_ORDERS) or len(set(readings.values())) > 1


def _local_day(day: date, clock: re.Match[str], zone: str | None) -> date:
    """With no zone set, an offset is the plant's own, and UTC is read in the computer's zone."""
    offset = timedelta(hours=int(clock["hours"] or 0), minutes=int(clock["minutes"] or 0))
    if offset and not zone:
        return day
    hour = int(clock["hour"])
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"] == "pm")
    moment = datetime.combine(day, time(), UTC) + timedelta(
        hours=hour, minutes=int(clock["minute"])
    )
    moment += offset if clock["sign"] == "-" else -offset
    return moment.astimezone(ZoneInfo(zone) if zone else None).date()


def _read(text: str, today: date) -> dict[DateOrder, date]:
    """The date under each order that allows one. A date such as 2026-03-02 suits them all."""
    if serial := re.fullmatch(r"(\d{5})(?:[.,]\d+)?", text):
        days = int(serial[1])
        return dict.fromkeys(_ORDERS, _SERIAL_ZERO + timedelta(days)) if days in _SERIALS else {}
    parts = re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text) or _PARTS.fullmatch(text)
    if not parts:
        return {}
    first, second, third = parts.groups()
    if first in MONTHS:
        day = _date(third, MONTHS[first], second, today)
    elif len(first) == 4:
        day = _date(first, MONTHS.get(second, second), third, today)
    elif second in MONTHS:
        day = _date(third, MONTHS[second], first, today)
    else:
        # 26-03-02 may start with its year, unless it ends with one about now.
        ends_with_year = len(third) == 4 or abs(int(third) - today.year % 100) <= 1
        candidates = (
            _date(third, second, first, today),
            _date(third, first, second, today),
            None if ends_with_year else _date(first, second, third, today),
        )
        return {order: day for order, day in zip(_ORDERS, candidates, strict=True) if day}
    return dict.fromkeys(_ORDERS, day) if day else {}


def _date(year: str, month: str, day: str, today: date) -> date | None:
    try:
        found = date(int(year) + 2000 * (len(year) == 2), int(month), int(day))
    except ValueError:
        return None
    is_plausible = abs(found.year - today.year) <= 10 if len(year) == 2 else found.year >= 1950
    return found if is_plausible else None
