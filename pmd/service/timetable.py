"""When the nightly run is due, and which day it plans."""

import time
import warnings
from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo

from tzlocal import get_localzone_name

from pmd.domain.errors import PmdError
from pmd.settings.service import WEEKDAYS, ScheduleSettings


class Timetable:
    """Moments are in UTC: within one zone Python compares wall clocks, which repeat in autumn."""

    def __init__(self, schedule: ScheduleSettings) -> None:
        self.zone = ZoneInfo(schedule.timezone or local_zone())
        self._time = schedule.time
        self._weekdays = {WEEKDAYS.index(name) for name in schedule.weekdays}
        self._ahead = timedelta(days=schedule.day == "tomorrow")

    @property
    def cron(self) -> str:
        numbers = sorted((weekday + 1) % 7 for weekday in self._weekdays)
        weekdays = "*" if len(numbers) == len(WEEKDAYS) else ",".join(map(str, numbers))
        seconds = f" {self._time.second}" if self._time.second else ""
        return f"{self._time.minute} {self._time.hour} * * {weekdays}{seconds}"

    def today(self, now: datetime | None = None) -> date:
        return (now or datetime.now(UTC)).astimezone(self.zone).date()

    def show(self, moment: datetime) -> str:
        return f"{moment.astimezone(self.zone):%a %Y-%m-%d %H:%M} ({self.zone.key})"

    def next_run(self, after: datetime) -> datetime:
        return min(moment for moment in self._runs_around(after) if moment > after)

    def day_to_plan(self, scheduled: datetime, now: datetime) -> date:
        """The day of the run scheduled for `scheduled`; never one that is over."""
        return max(self.today(scheduled) + self._ahead, self.today(now))

    def run_to_catch_up(self, due: datetime, now: datetime) -> datetime | None:
        """The last of the runs missed since `due`, unless the plant has since closed."""
        if due > now:
            return None
        missed = max(due, *(moment for moment in self._runs_around(now) if moment <= now))
        is_open = (self.day_to_plan(missed, now) - self._ahead).weekday() in self._weekdays
        return missed if is_open else None

    def _runs_around(self, moment: datetime) -> Iterator[datetime]:
        """As in Prefect, a time that the clocks skip runs late, and one they repeat runs once."""
        for distance in range(-8, 9):
            day = self.today(moment) + timedelta(days=distance)
            if day.weekday() in self._weekdays:
                yield datetime.combine(day, self._time, self.zone).astimezone(UTC)


@cache
def local_zone() -> str:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ZoneInfo(get_localzone_name() or "").key
    except (LookupError, ValueError):
        if time.timezone == 0 and not time.daylight:
            return "UTC"
        raise PmdError(
            "This machine's time zone has no name. Set it in pmd.toml, under [schedule]: "
            'timezone = "Europe/Berlin".'
        ) from None
