import pytest

from pmd.report import formats


@pytest.mark.parametrize(
    ("form", "value", "shown"),
    [
        (formats.SHARE, 0.99999, "99.9%"),
        (formats.SHARE, 0.00001, "0.1%"),
        (formats.SHARE, 1, "100.0%"),
        (formats.SHARE, 0, "0.0%"),
        (formats.GAP, 1e-7, "0.01%"),
        (formats.GAP, 0, "0.00%"),
        (formats.AMOUNT, 1200, "1,200"),
        (formats.AMOUNT, 0, "0"),
        (formats.AMOUNT, 0.0004, "0.0004"),
        (formats.PRICE, 0.0025, "0.0025"),
        (formats.MONEY, -0.0, "0.00"),
        (formats.MONEY_CHANGE, 1234.5, "+1,234.50"),
        (formats.COUNT_CHANGE, 0, "0"),
    ],
)
def test_rounding_hides_nothing_that_matters(form, value, shown):
    assert form.show(value) == shown
