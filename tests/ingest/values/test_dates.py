from datetime import date
from decimal import Decimal

import pytest

from pmd.ingest.values.dates import DateColumn
from tests.plants import DAY


def read(*cells, configured=None):
    column = DateColumn(cells, DAY, configured)
    return [column.value(cell) for cell in cells]


@pytest.mark.parametrize(
    "cell",
    [
        "2026-03-02",
        "2026-3-2",
        "2026/03/02 14:30",
        "2026-03-02T23:30:00.5+01:00",
        "20260302",
        "2026年3月2日",
        "02.03.2026",
        "2.3.26",
        "2 Mar 2026",
        "02-Mar-26",
        "Monday, March 2nd, 2026 2:30 PM",
        "46083",
        Decimal("46083.75"),
    ],
)
def test_forms_with_one_reading(cell):
    assert read(cell) == [DAY]


def test_the_other_dates_decide_before_the_setting():
    assert read("02/03/2026", "14/03/2026", configured="month-first")[0] == DAY
    assert read("3/2/2026", "3/14/2026 9:00 AM", "2026-04-01")[0] == DAY


@pytest.mark.parametrize(
    ("text", "order", "day"),
    [
        ("03/02/2026", "day-first", date(2026, 2, 3)),
        ("03/02/2026", "month-first", DAY),
        ("26-03-20", "year-first", date(2026, 3, 20)),
    ],
)
def test_two_readings_need_the_setting(text, order, day):
    [refused] = read(text)
    assert "date_order" in refused.message
    assert order in refused.message
    assert read(text, configured=order) == [day]


def test_a_day_equal_to_its_month_needs_no_order():
    assert read("03/03/2026") == [date(2026, 3, 3)]


def test_a_column_with_both_orders_is_refused():
    _, other, undecided = read("14/03/2026", "03/15/2026", "03/02/2026")
    assert "is not day-first" in other.message
    assert "mixes both orders" in undecided.message


@pytest.mark.parametrize("text", ["2026-02-30", "soon", "5", "2026", "13/13/2026", "1 Foo 2026"])
def test_what_is_no_date_is_a_fault(text):
    assert "is not a date" in read(text)[0].message


def test_an_erp_placeholder_is_a_blank():
    assert read("00.00.0000") == [None]


@pytest.mark.parametrize(
    ("text", "zone", "day"),
    [
        ("2026-03-02T21:00:00Z", "Australia/Sydney", 3),
        ("2026-03-02T02:00:00Z", "Australia/Sydney", 2),
        ("2026-03-02 02:00 UTC", "America/Chicago", 1),
        ("2 Mar 2026 11:30 PM GMT-5", "Europe/Berlin", 3),
        ("2026-03-02T00:15:00+0530", "Asia/Kolkata", 2),
        ("2026-03-02T00:15:00+05:30", None, 2),
        ("2026-03-02 23:30", "Australia/Sydney", 2),
    ],
)
def test_a_time_with_a_zone_is_read_in_the_plants(text, zone, day):
    assert DateColumn([text], DAY, None, zone).value(text) == date(2026, 3, day)
