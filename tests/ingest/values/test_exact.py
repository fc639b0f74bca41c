from decimal import Decimal
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from pmd.ingest.values.exact import exact, fraction_meant
from tests.ingest.properties import quickly


@quickly()
@given(st.integers(1, 999), st.integers(1, 3600), st.sampled_from([".15g", ""]))
def test_a_spreadsheets_quotient_is_its_fraction(numerator, denominator, form):
    written = Decimal(format(numerator / denominator, form))
    assert fraction_meant(written) == Fraction(numerator, denominator)


@quickly()
@given(st.decimals(0, 99, places=6))
def test_a_short_decimal_is_what_it_says(number):
    assert fraction_meant(number) is number


def test_the_digits_of_the_general_format_are_enough():
    assert fraction_meant(Decimal("0.083333333")) == Fraction(1, 12)
    assert fraction_meant(Decimal("0.123456789")) == Decimal("0.123456789")


def test_equal_amounts_have_one_form():
    assert repr(exact(Fraction(5, 2))) == repr(exact(Decimal("2.50"))) == "Decimal('2.5')"
    assert type(exact(Fraction(1, 3))) is Fraction
