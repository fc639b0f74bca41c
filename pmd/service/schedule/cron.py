"""When the nightly run starts, by Prefect's reading of the cron line. Moments are in UTC."""

import asyncio
from datetime import UTC, datetime, timedelta

from prefect.server.schemas.schedules import CronSchedule

from pmd.service.schedule.planning_clock import PlanningClock

_LONGEST_GAP = timedelta(days=8)


def next_run(clock: PlanningClock, after: datetime) -> datetime:
    return min(run for run in _runs(clock, after, after + _LONGEST_GAP) if run > after)


def run_to_catch_up(clock: PlanningClock, due: datetime, now: datetime) -> datetime | None:
    """The last of the runs missed since `due`, unless the plant has since closed."""
    if due > now:
        return None
    missed = max(due, *_runs(clock, now - _LONGEST_GAP, now))
    return missed if clock.is_scheduled(clock.day_to_plan(missed, now)) else None


def _runs(clock: PlanningClock, start: datetime, end: datetime) -> list[datetime]:
    schedule = CronSchedule(cron=clock.cron, timezone=clock.zone.key)
    runs = asyncio.run(schedule.get_dates(start=start, end=end))
    return [datetime.fromtimestamp(run.timestamp(), UTC) for run in runs]
