from fractions import Fraction

import pytest

from pmd.ingest.values.units import Units, minutes_in
from pmd.ingest.values.weekdays import weekdays


@pytest.mark.parametrize(
    ("unit", "to", "factor"),
    [
        ("G", "Kg", "1/1000"),
        ("lbs", "oz", 16),
        ("Feet", "inches", 12),
        ("m²", "cm2", 10_000),
        ("gal", "fl oz", 128),
        ("Dozens", "PCS", 12),
        ("Unit(s)", "ST", 1),
        ("Boxes", "box", 1),
    ],
)
def test_standard_units_convert_exactly(unit, to, factor):
    assert Units().factor(unit, to) == Fraction(factor)


@pytest.mark.parametrize(("unit", "to"), [("m", "kg"), ("pcs", "m"), ("ton", "kg"), ("box", "ea")])
def test_other_units_do_not(unit, to):
    assert Units().factor(unit, to) is None


def test_definitions_chain_and_an_items_own_come_first():
    units = Units()
    units.define("pallet", Fraction(10), "box")
    units.define("box", Fraction(4), "pcs")
    units.define("box", Fraction(6), "pcs", "A")
    units.define("m", Fraction(20), "g", "wire")
    assert [units.factor("pallet", "ea", item) for item in "AB"] == [60, 40]
    assert [units.factor("kg", "m", item) for item in ("wire", "A")] == [50, None]


def test_time_units_and_weekdays():
    assert list(map(minutes_in, ["HOURS", "s", "Min", "day"])) == [60, Fraction(1, 60), 1, None]
    assert list(map(weekdays, ["Sat-Mon", "mon, Wed", "2026-03-02"])) == [{5, 6, 0}, {0, 2}, None]
