"""Times of day, and dates with times, as people and systems write them."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

from pmd.domain.open_time import DAY_SECONDS
from pmd.ingest.formats.cells import Broken, Cell
from pmd.ingest.messages import quoted
from pmd.ingest.values.dates import DateColumn
from pmd.settings.input import DateOrder

_CLOCK = re.compile(
    r"(?P<hour>\d\d?)(?:[:.h：]?(?P<minute>[0-5]\d)(?:[:.]?(?P<second>[0-5]\d)(?:[.,]\d+)?)?)?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|h|hrs|uhr)?"
)
_WORDS = {"noon": "12:00", "midnight": "0:00"}
# After a date, a bare number could be its year.
_TIME_AFTER_DATE = re.compile(
    r"(?:,? +(?:at |um )?|(?<=\d)t)"
    r"(?P<clock>\d\d?(?:[:.h：]\d\d(?:[:.]\d\d(?:[.,]\d+)?)?)? ?[ap]\.? ?m\.?"
    r"|\d\d?[:.h：]\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?(?:h|uhr))?|\d\d? ?(?:h|uhr)|noon) ?"
    r"(?P<zone>z|utc|gmt|(?:utc|gmt)?(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?$"
)
_SPREADSHEETS_FIRST_DAY = re.compile(r"^(?:1899-12-3[01]|1900-01-0[01])[ t]")
_SERIAL = re.compile(r"\d{5}[.,](\d+)")


def seconds_of_day(cell: Cell) -> int | Broken:
    """From 0 to 24:00."""
    if isinstance(cell, Broken):
        return cell
    text = _SPREADSHEETS_FIRST_DAY.sub("", str(cell).strip().lower())
    # A spreadsheet keeps a time as a share of the day.
    if (isinstance(cell, Decimal) and 0 < cell < 1) or re.fullmatch(r"0[.,]\d{3,}", text):
        return round(Decimal(text.replace(",", ".")) * DAY_SECONDS)
    # A stored 6.25 may be a quarter past six, or a typed 6.25, and 0.25 may be six o'clock.
    is_doubtful = cell % 1 if isinstance(cell, Decimal) else re.fullmatch(r"0\.(?!00)\d\d", text)
    if not is_doubtful and (found := _CLOCK.fullmatch(_WORDS.get(text, text))):
        hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
        if found["half"]:
            hour = hour % 12 + 12 * (found["half"] == "p") if hour <= 12 else 99
        if (seconds := 3600 * hour + 60 * minute + second) <= DAY_SECONDS:
            return seconds
    return Broken(f"{quoted(cell)} is not a time of day; write it as in 06:00 or 14:30")


def clock_text(seconds: int) -> str:
    hours, rest = divmod(seconds if seconds == DAY_SECONDS else seconds % DAY_SECONDS, 3600)
    return f"{hours:02}:{rest // 60:02}"


class MomentColumn:
    """On the plant's wall clock. A date alone is its 00:00."""

    def __init__(
        self, distinct: Iterable[Cell], today: date, order: DateOrder | None, zone: str | None
    ) -> None:
        self._zone = zone
        self._parts = {cell: _split(cell) for cell in distinct}
        self._dates = DateColumn([day for day, *_ in self._parts.values()], today, order)
        self.convention = self._dates.convention

    def value(self, cell: Cell) -> datetime | Broken | None:
        written, clock, offset = self._parts[cell]
        day, seconds = self._dates.value(written), seconds_of_day(clock or "0")
        if not isinstance(day, date):
            return day
        if isinstance(seconds, Broken):
            return seconds
        moment = datetime.combine(min(day, date(9998, 12, 31)), time()) + timedelta(seconds=seconds)
        # With no zone set, an offset is the plant's own, and UTC is read in the computer's zone.
        if offset is None or (offset and not self._zone):
            return moment
        zone = ZoneInfo(self._zone) if self._zone else None
        return (moment - offset).replace(tzinfo=UTC).astimezone(zone).replace(tzinfo=None)


def has_time(cell: Cell) -> bool:
    return _split(cell)[1] is not None


def _split(cell: Cell) -> tuple[Cell, Cell, timedelta | None]:
    """The date, the time, and any offset from UTC."""
    if isinstance(cell, Broken):
        return cell, None, None
    text = " ".join(str(cell)[:80].lower().split())
    if serial := _SERIAL.fullmatch(text):
        return text[:5], Decimal(f"0.{serial[1]}"), None
    if not (found := _TIME_AFTER_DATE.search(text)):
        return cell, None, None
    offset = timedelta(hours=int(found["hours"] or 0), minutes=int(found["minutes"] or 0))
    offset = -offset if found["sign"] == "-" else offset
    return text[: found.start()], found["clock"], offset if found["zone"] else None
