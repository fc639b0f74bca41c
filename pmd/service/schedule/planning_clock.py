"""The [schedule] section as a cron line, and which day a run plans."""

import time
import warnings
from datetime import UTC, date, datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo

from tzlocal import get_localzone_name

from pmd.domain.errors import PmdError
from pmd.settings.service import WEEKDAYS, ScheduleSettings


class PlanningClock:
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

    def wall_time(self) -> datetime:
        return datetime.now(self.zone).replace(tzinfo=None, microsecond=0)

    def show(self, moment: datetime) -> str:
        return f"{moment.astimezone(self.zone):%a %Y-%m-%d %H:%M} ({self.zone.key})"

    def day_to_plan(self, scheduled: datetime, now: datetime) -> date:
        """The day of the run scheduled for `scheduled`; never one that is over."""
        return max(self.today(scheduled) + self._ahead, self.today(now))

    def is_scheduled(self, day: date) -> bool:
        """Whether a nightly run plans this day."""
        return (day - self._ahead).weekday() in self._weekdays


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
