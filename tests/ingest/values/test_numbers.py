from decimal import Decimal

import pytest

from pmd.ingest.formats.cells import Broken
from pmd.ingest.values.numbers import AMBIGUOUS, NumberColumn
from tests.ingest.views import lines, rows


def read(texts, kind, delimiter=",", configured=None):
    column = NumberColumn(texts, kind)
    column.decide(set(column.evidence), delimiter, configured)
    return [column.value(text) for text in texts]


@pytest.mark.parametrize(
    ("texts", "kind", "delimiter", "expected"),
    [
        (["24.0", "100", "1E3", "１２"], "count", ",", "24 100 1000 12"),
        (["1,234", "5"], "count", ",", "1234 5"),
        (["1,000"], "count", ",", "1000"),
        (["1.250", "1.000"], "count", "\t", "1250 1000"),
        (["1.000", "50"], "count", ";", "1000 50"),
        (["1.000", "2.000.000"], "count", ",", "1000 2000000"),
        (["1.000", "0.000"], "count", ";", "1 0"),
        (["1 234", "1\xa0234", "1'234", "1,23,456"], "count", ",", "1234 1234 1234 123456"),
        (["1.125"], "amount", ",", "1.125"),
        (["0.125", "1.125"], "amount", ";", "0.125 1.125"),
        (["1,125", "2,5"], "amount", ";", "1.125 2.5"),
        (["1,125", "2.5"], "amount", ",", "1125 2.5"),
        (["1.234,5", "1.234"], "amount", ";", "1234.5 1234"),
        (["0.30000000000000004", "1E-05", ".5"], "amount", ",", "0.30000000000000004 1E-5 0.5"),
        (["$1,234.50", "-$5", "$-5", "($5.00)", "5 USD"], "money", ",", "1234.5 -5 -5 -5 5"),
        (["$1,200"], "money", ",", "1200"),
        (["12,50 €", "€ 3", "4,00-"], "money", ";", "12.5 3 -4"),
        (["7:30", "7:20", "31:00:00", "1,5"], "hours", ";", "450 440 1860 90"),
        (["7,125"], "hours", ";", "427.5"),
    ],
)
def test_a_column_is_read_by_its_convention(texts, kind, delimiter, expected):
    assert read(texts, kind, delimiter) == [Decimal(number) for number in expected.split()]


@pytest.mark.parametrize(
    ("text", "kind", "delimiter", "by_point", "by_comma"),
    [
        ("1.000", "count", ",", "1", "1000"),
        ("1.000", "count", ";", "1", "1000"),
        ("2.500", "count", ",", "2.5", "2500"),
        ("2,500", "count", ";", "2500", "2.5"),
        ("1,234", "amount", ",", "1234", "1.234"),
        ("1.234", "amount", ";", "1.234", "1234"),
        ("1,234", "money", "\t", "1234", "1.234"),
    ],
)
def test_two_readings_need_the_setting(text, kind, delimiter, by_point, by_comma):
    [refused] = read([text], kind, delimiter)
    assert refused.kind == AMBIGUOUS
    assert "decimal_mark" in refused.message
    assert read([text], kind, delimiter, ".") == [Decimal(by_point)]
    assert read([text], kind, delimiter, ",") == [Decimal(by_comma)]


@pytest.mark.parametrize(
    "text", ["many", "1_0", "inf", "NaN", "1,2,3", "12 34", "5%", "$5", "7:30", "-", "2²", "1e9999"]
)
def test_what_is_no_number_is_a_fault(text):
    [refused] = read([text], "amount")
    assert isinstance(refused, Broken)
    assert text in refused.message


def test_the_odd_one_out_of_a_column_is_a_fault():
    assert "decimal point" in read(["1.5", "2.5", "12,34"], "amount")[2].message
    assert "one currency" in read(["$1", "$2", "3 €"], "money")[2].message


def test_another_column_of_the_file_decides(load):
    plant = load(orders="order_id;product;quantity;margin\nSO1;A;1.000;2,5\n")
    assert lines(plant) == [("SO1", "A", 1000)]


def test_the_setting_for_an_export_leaves_plain_files_alone(load):
    plant = load(
        orders="order_id;product;quantity\nSO1;A;1.000\n",
        routings="part,step,machine,minutes_per_lot\nW,1,M1,1.125\n",
        settings='[input]\ndecimal_mark = ","\n',
    )
    assert lines(plant) == [("SO1", "A", 1000)]
    assert rows(plant.routings, "minutes_per_lot") == [(Decimal("1.125"),)]
