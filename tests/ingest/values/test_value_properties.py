"""A column of numbers or dates, written one way throughout, is read right or not at all."""

from datetime import UTC, date, datetime
from decimal import Decimal
from fractions import Fraction
from zoneinfo import ZoneInfo

from hypothesis import given
from hypothesis import strategies as st

from pmd.ingest.formats.cells import Broken
from pmd.ingest.values.dates import DateColumn
from pmd.ingest.values.exact import fraction_meant
from pmd.ingest.values.numbers import AMBIGUOUS, NumberColumn
from tests.ingest.properties import quickly

TODAY = date(2026, 3, 2)
NUMBERS = st.builds(
    lambda digits, places: Decimal(digits).scaleb(-places),
    st.integers(-(10**9), 10**9),
    st.integers(0, 4),
)
MARKS = [(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", "\xa0")]
DATE_FORMS = ["%Y-%m-%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%m/%d/%y", "%d %b %Y", "%Y%m%d"]


def numbers(texts, kind="amount", configured=None):
    column = NumberColumn(texts, kind)
    column.decide(set(column.evidence), "\t", configured)
    return [column.value(text) for text in texts]


def is_right_or_undecided(read, meant):
    return read.kind == AMBIGUOUS if isinstance(read, Broken) else read == meant


@quickly(200)
@given(st.lists(NUMBERS, min_size=1, max_size=4), st.sampled_from(MARKS))
def test_numbers_read_back(values, marks):
    mark, gap = marks
    texts = [f"{value:,f}".translate({ord("."): mark, ord(","): gap}) for value in values]
    assert all(map(is_right_or_undecided, numbers(texts), values))
    assert numbers(texts, configured=mark) == values


@quickly(300)
@given(
    st.text("0123456789.,-+()eE:%$ '٣²", max_size=10),
    st.sampled_from(["count", "amount", "money", "hours", "percent"]),
)
def test_any_text_is_a_finite_number_or_a_fault(text, kind):
    [value] = numbers([text], kind)
    assert isinstance(value, Broken) or (Decimal(value).is_finite() and text.strip("%$ "))


@quickly(200)
@given(
    st.integers(1, 5000),
    st.sampled_from([3, 6, 7, 9, 12, 60, 144, 3600]),
    st.sampled_from([".15g", ""]),
)
def test_a_spreadsheets_quotient_is_the_fraction(numerator, denominator, form):
    written = Decimal(format(numerator / denominator, form))
    assert fraction_meant(written) == Fraction(numerator, denominator)


@quickly()
@given(NUMBERS)
def test_a_decimal_that_was_meant_stays(number):
    for meant in (number, number + Decimal("1e-15"), Decimal("0.333333333333334")):
        assert fraction_meant(meant) is meant


@quickly(200)
@given(
    st.lists(st.dates(date(2025, 1, 1), date(2027, 12, 31)), min_size=1, max_size=4),
    st.sampled_from(DATE_FORMS),
    st.sampled_from(["", " 23:59", " 12:00:00 AM"]),
)
def test_dates_read_back(days, form, clock):
    texts = [day.strftime(form) + clock for day in days]
    column = DateColumn(texts, TODAY, None)
    assert all(map(is_right_or_undecided, map(column.value, texts), days))


@quickly()
@given(
    st.datetimes(datetime(2020, 1, 1), datetime(2035, 1, 1), timezones=st.just(UTC)),
    *[st.sampled_from(["UTC", "Asia/Kathmandu", "America/St_Johns", "Pacific/Auckland"])] * 2,
)
def test_a_moment_falls_on_the_plants_day_whichever_zone_wrote_it(moment, writer, plant):
    text = moment.astimezone(ZoneInfo(writer)).isoformat()
    read = DateColumn([text], TODAY, None, plant).value(text)
    assert read == moment.astimezone(ZoneInfo(plant)).date()


@quickly(300)
@given(st.text("0123456789-/.: TZ+mar٣", max_size=20))
def test_any_text_is_a_plausible_date_or_a_fault(text):
    read = DateColumn([text], TODAY, None, "UTC").value(text)
    assert not isinstance(read, date) or read.year >= 1949
