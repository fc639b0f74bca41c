"""The label of one line, from what two plans ship on it. Days count from Monday."""

from datetime import timedelta

import duckdb
import pytest

from pmd.store.format.upgrade import upgrade
from pmd.store.reading.line_changes import line_changes
from tests.plants import DAY


@pytest.fixture(scope="module")
def connection():
    with duckdb.connect() as connection:
        upgrade(connection, views=False)
        yield connection


def line(ships, ordered=10, due=0, number="1", status=None):
    return ships, ordered, due, number, status


def changes(connection, before, after, *, starts=0, days=(5, 5)):
    connection.execute("DELETE FROM promises; DELETE FROM schedule_shipments")
    for run_id, lines in (("before", before), ("after", after)):
        for ships, ordered, due, number, status in lines:
            key, planned = [run_id, "SO1", number, "A"], sum(ships.values())
            complete_on = DAY + timedelta(max(ships)) if planned == ordered else None
            connection.execute(
                "INSERT INTO promises (run_id, order_id, line, product, due, ordered, planned, "
                "margin, complete_on, status) VALUES (?, ?, ?, ?, ?, ?, ?, 1, ?, ?)",
                [*key, DAY + timedelta(due), ordered, planned, complete_on, status],
            )
            for day, units in ships.items():
                connection.execute(
                    "INSERT INTO schedule_shipments (run_id, order_id, line, product, day, units) "
                    "VALUES (?, ?, ?, ?, ?, ?)",
                    [*key, DAY + timedelta(day), units],
                )
    return line_changes(
        connection,
        {"run_id": "before", "plan_date": DAY, "days": days[0]},
        {"run_id": "after", "plan_date": DAY + timedelta(starts), "days": days[1]},
    )


@pytest.mark.parametrize(
    ("before", "after", "label"),
    [
        (line({2: 10}), line({2: 10}), None),
        (None, line({2: 10}), "new"),
        (line({0: 10}), None, "removed"),
        (line({2: 10}), line({3: 10}), "slipped"),
        (line({2: 10}), line({2: 9}), "slipped"),
        (line({1: 5, 3: 5}), line({3: 10}), "slipped"),
        (line({2: 10}), line({0: 9, 3: 1}), "slipped"),
        (line({3: 10}), line({1: 10}), "pulled in"),
        (line({}), line({4: 1}), "pulled in"),
        (line({2: 10}), line({2: 6}, ordered=6), "changed"),
        (line({2: 10}), line({2: 15}, ordered=15), "changed"),
        (line({2: 10}), line({2: 10}, due=1), "changed"),
    ],
)
def test_within_a_day(connection, before, after, label):
    found = changes(connection, filter(None, [before]), filter(None, [after]))
    assert [change["label"] for change in found] == ([label] if label else [])


@pytest.mark.parametrize(
    ("before", "after", "label"),
    [
        (line({2: 10}), line({2: 10}), None),
        (line({0: 10}), None, "shipped"),
        (line({2: 10}), None, "removed"),
        (line({0: 4, 2: 6}), line({2: 6}, ordered=6), "shipped"),
        (line({0: 4, 2: 6}), line({3: 6}, ordered=6), "slipped"),
        (line({0: 4, 2: 6}), line({1: 6}, ordered=6), "pulled in"),
        (line({0: 10}), line({1: 10}), "slipped"),
        # The horizon's new last day is no gain, and shipping ahead moves with it.
        (line({}), line({5: 10}), None),
        (line({4: 10}, due=30), line({5: 10}, due=30), None),
        (line({4: 10}, due=5, status="on time"), line({}, due=5, status="unfinished"), "slipped"),
    ],
)
def test_from_one_day_to_the_next(connection, before, after, label):
    found = changes(connection, [before], filter(None, [after]), starts=1)
    assert [change["label"] for change in found] == ([label] if label else [])


def test_plans_of_one_day_each(connection):
    def label(before, after):
        return changes(connection, [before], [after], starts=1, days=(1, 1))[0]["label"]

    assert label(line({0: 4}), line({1: 6}, ordered=6)) == "shipped"
    assert label(line({0: 4}), line({1: 10})) == "slipped"
    assert label(line({0: 10}, due=9), line({1: 12}, ordered=12, due=9)) == "changed"


def test_a_shorter_horizon_slips_nothing(connection):
    assert changes(connection, [line({4: 10})], [line({})], days=(5, 2)) == []


def test_lines_of_one_product_keep_apart_when_their_numbers_shift(connection):
    before = [line({0: 10}), line({2: 10}, due=2, number="2"), line({4: 10}, due=4, number="3")]
    after = [line({3: 10}, due=2), line({4: 10}, due=4, number="2")]
    found = changes(connection, before, after, starts=1)
    assert [(x["label"], (x["due"] - DAY).days, x["days_moved"]) for x in found] == [
        ("slipped", 2, 1),
        ("shipped", 0, None),
    ]
