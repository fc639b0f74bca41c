from datetime import date, datetime

import pytest

from pmd.service.schedule.cron import next_run, run_to_catch_up
from pmd.service.schedule.planning_clock import PlanningClock
from pmd.settings.service import ScheduleSettings

WORKDAYS = ("mon", "tue", "wed", "thu", "fri")


def berlin(**settings):
    return PlanningClock(ScheduleSettings(timezone="Europe/Berlin", **settings))


def utc(text):
    return datetime.fromisoformat(f"2026-{text}Z")


def test_today_is_that_of_the_plants_zone():
    assert berlin().today(utc("03-02 23:30")) == date(2026, 3, 3)


@pytest.mark.parametrize(
    ("after", "expected"),
    [
        ("03-02 00:59", "03-02 01:00"),
        ("03-02 01:00", "03-03 01:00"),
        ("03-28 12:00", "03-29 01:00"),  # 02:00 is skipped, so 03:00.
        ("03-29 01:00", "03-30 00:00"),
        ("10-24 12:00", "10-25 00:00"),  # 02:00 comes twice, and the first counts.
        ("10-25 00:00", "10-26 01:00"),
    ],
)
def test_one_run_a_night_whatever_the_clocks_do(after, expected):
    assert next_run(berlin(), utc(after)) == utc(expected)


def test_one_run_catches_up_on_many_nights_and_plans_today():
    clock, now = berlin(), utc("03-06 09:00")
    missed = run_to_catch_up(clock, due=utc("03-02 01:00"), now=now)
    assert missed == utc("03-06 01:00")
    assert clock.day_to_plan(missed, now) == date(2026, 3, 6)
    assert run_to_catch_up(clock, due=utc("03-07 01:00"), now=now) is None


def test_nothing_is_caught_up_on_a_day_when_the_plant_is_closed():
    clock, friday = berlin(weekdays=WORKDAYS), utc("03-06 01:00")
    assert run_to_catch_up(clock, friday, now=utc("03-06 20:00")) == friday
    assert run_to_catch_up(clock, friday, now=utc("03-07 09:00")) is None
    assert next_run(clock, friday) == utc("03-09 01:00")


@pytest.mark.parametrize("now", ["03-02 21:00", "03-03 07:00"])
def test_an_evening_run_for_tomorrow_keeps_its_day_when_it_starts_after_midnight(now):
    clock = berlin(time="22:00", day="tomorrow")
    assert clock.day_to_plan(utc("03-02 21:00"), utc(now)) == date(2026, 3, 3)
