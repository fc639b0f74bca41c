import asyncio
from datetime import UTC, datetime

import pytest
from prefect.server.schemas.schedules import CronSchedule

from pmd.service.timetable import Timetable
from pmd.settings.service import ScheduleSettings


@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/New_York", "Australia/Lord_Howe"])
@pytest.mark.parametrize(
    "settings", [{}, {"time": "01:30"}, {"time": "02:15:30", "weekdays": ["sun", "mon", "fri"]}]
)
def test_prefect_fires_when_the_timetable_says_all_year(zone, settings):
    timetable = Timetable(ScheduleSettings(timezone=zone, **settings))
    moment = datetime(2026, 1, 1, tzinfo=UTC)
    cron = CronSchedule(cron=timetable.cron, timezone=zone)
    fired = asyncio.run(cron.get_dates(n=365, start=moment))
    expected = [moment := timetable.next_run(moment) for _ in range(365)]
    assert [each.timestamp() for each in fired] == [each.timestamp() for each in expected]
