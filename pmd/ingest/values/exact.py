"""Amounts without rounding: decimals where they are exact, and fractions where they are not."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from math import isqrt
from typing import TypeAlias

from pmd.ingest.formats.cells import EXACT, tidy
from pmd.schemas.columns import MAX_DECIMAL_PLACES

Amount: TypeAlias = Decimal | Fraction

_DIGITS_OF_A_CUT_FRACTION = 9  # A spreadsheet's General format shows this many.
_LARGEST_DENOMINATOR = 10_000
_ODDS_AGAINST_CHANCE = 100_000
_MONEY_PLACES = 12


def exact(number: Amount | int) -> Amount:
    """In the one form that a plant keeps it in, so that equal plants have equal hashes."""
    if not isinstance(number, Fraction):
        return tidy(Decimal(number))
    if 10**MAX_DECIMAL_PLACES % number.denominator:
        return number
    return tidy(EXACT.divide(number.numerator, number.denominator))


def total(amounts: Iterable[Amount | int]) -> Amount:
    return exact(sum((Fraction(amount) for amount in amounts), Fraction(0)))


def as_money(number: Fraction) -> Decimal:
    rounded = round(number, _MONEY_PLACES)
    return tidy(EXACT.divide(rounded.numerator, rounded.denominator))


def fraction_meant(number: Decimal) -> Amount:
    """1/6 for 0.166666666666667. A number that no simple fraction rounds to stays as it is."""
    _, digits, exponent = number.as_tuple()
    places = -int(exponent)
    if max(len(digits), places) < _DIGITS_OF_A_CUT_FRACTION or places < 6:
        return number
    # A float's digits after the fifteenth are noise.
    places = min(places, places - len(digits) + 15)
    largest = min(_LARGEST_DENOMINATOR, isqrt(10 ** max(places, 0) // _ODDS_AGAINST_CHANCE))
    simple = Fraction(number).limit_denominator(max(largest, 1))
    lost = (abs(simple) - abs(Fraction(number))) * 10**places
    is_rounded_or_cut = Fraction(-6, 10) < lost < 1  # It may have been rounded twice.
    return simple if is_rounded_or_cut and isinstance(exact(simple), Fraction) else number


def shown(number: Amount | int) -> str:
    """For a message."""
    number = exact(number)
    return f"{number:f}" if isinstance(number, Decimal) else f"{float(number):.6g}"
