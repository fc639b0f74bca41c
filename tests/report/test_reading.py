from dataclasses import replace
from datetime import UTC, datetime

import pytest

from pmd.report.content.headline import headline_of
from pmd.report.content.reading import read_report
from pmd.store import save_failure, save_run
from tests.plants import DAY, make_plant
from tests.report.databases import FRONTIER, database_of, rush_run
from tests.store.horizon_runs import horizon_run
from tests.store.runs import NEXT_DAY, make_run, query


def values(report, table, *columns):
    return [tuple(row[name] for name in columns) for row in report.tables[table].rows]


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    return read_report(database_of(tmp_path_factory.mktemp("first"), make_run()), None)


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    """A day with runs of every kind, then the next day. Only `fresh` has an input of its own."""
    return database_of(
        tmp_path_factory.mktemp("history"),
        make_run(),
        rush_run(),
        rush_run("trial", hour=10, trigger="whatif", previous_run_id="rush"),
        make_run("fresh", hour=11, plant=make_plant()),
        make_run("point", hour=12, trigger="frontier", frontier=FRONTIER),
        rush_run("next", day=NEXT_DAY, hour=23, trigger="schedule", previous_run_id=None),
    )


def test_headline_figures(first):
    headline = headline_of(first)
    assert headline.title == "Production plan for Monday 2 March 2026"
    assert [(x.label, x.format.show(x.value), x.detail) for x in headline.figures] == [
        ("On time", "1", "of 4 lines"),
        ("Late", "0", ""),
        ("Not finished", "3", "30.00 of margin"),
        ("Throughput", "120.00", "30.00 lost on short lines"),
        ("Gap", "20.00%", "below the bound of 150.00"),
        ("Order lines filled", "1", "of 4 lines, 3 short"),
        ("Fill rate", "63.6%", "14 of 22 units"),
        ("Machine load", "52.1%", "1.0 of 2.0 hours"),
    ]
    assert headline.warnings == ["notes.txt: This file is not read."]
    assert (headline.stamp, headline.notices) == ("", [])


def test_a_horizon_leads_with_promises_and_covers_all_its_days(tmp_path):
    report = read_report(database_of(tmp_path, horizon_run()), None)
    headline = headline_of(report)
    assert headline.title == "Production plan for Monday 2 March to Wednesday 4 March 2026"
    assert [(x.label, x.format.show(x.value), x.detail) for x in headline.figures] == [
        ("On time", "1", "of 5 lines; 1 not yet due"),
        ("Late", "2", "by up to 2 days; 1 overdue"),
        ("Not finished", "1", "12.00 of margin"),
        ("Value", "177.00", "margin less costs"),
        ("Gap", "1.67%", "below the bound of 180.00"),
        ("Below the order book", "19.00", "at best 16.00"),
        ("Machine load", "35.5%", "1.3 of 3.7 hours"),
    ]
    assert values(report, "late_orders", "order_id", "overdue", "days_late", "limited_by") == [
        ("SO2", None, 2, "machine M1"),
        ("SO3", None, None, "material wire"),
        ("SO1", "overdue", 1, "already overdue"),
    ]
    assert values(report, "projected_stock", "item", "stock") == [("wire", 1), ("wire", 0)]
    assert ("W", 2.5, 35, 35, 2.5) in values(
        report, "parts", "part", "on_hand", "made", "used", "left_over"
    )
    assert report.tables["short_orders"].rows == []


def test_short_orders_say_why_and_what_else_blocks(first):
    columns = ("product", "lost_throughput", "why", "limit_name", "missing", "also_blocked_by")
    assert values(first, "short_orders", *columns) == [
        ("B", 18, "No machine time", "M2", 5, "M1"),
        ("C", 12, "Part cannot be made", "X", 1, None),
        ("D", 0, "Not worth making", None, None, None),
    ]


def test_every_blocker_is_listed_with_what_it_lacks(first):
    assert values(first, "blockers", "product", "limit_name", "needed", "free", "missing") == [
        ("B", "M1", 10, 4, 6),
        ("B", "M2", 10, 5, 5),
        ("C", "X", 1, 0, 1),
    ]


def test_a_column_with_nothing_to_say_is_left_out(first):
    columns = first.tables["short_orders"].columns
    assert "customer" in columns
    assert "priority" not in columns


def test_prices_are_labelled_as_estimates(first):
    assert "estimate" in first.tables["machines"].columns["hour_value_estimate"].heading


def test_a_lone_plan_has_no_changes(first):
    assert first.changes is None
    assert first.tables["changed_orders"].rows == []


def test_a_replan_is_compared_with_the_plan_it_followed(history):
    report = read_report(history, "rush")
    assert report.changes.before["run_id"] == "first"
    assert values(report, "changed_orders", "product", "label") == [("B", "slipped"), ("A", "new")]
    assert values(report, "changed_lots", "machine", "change") == [("M2", -2), ("M1", 2)]


def test_a_fresh_plan_is_compared_with_the_plan_it_replaced_and_not_a_whatif(history):
    assert read_report(history, "fresh").changes.before["run_id"] == "rush"


def test_a_days_first_plan_is_compared_with_the_day_before_on_orders_only(history):
    report = read_report(history, None)
    assert (report.run["run_id"], report.changes.before["run_id"]) == ("next", "fresh")
    assert ("[bold]SO4", "new") in values(report, "changed_orders", "order_id", "label")
    assert report.tables["changed_lots"].rows == []


def test_a_whatif_shows_its_own_plan_but_stays_out_of_the_trend(history):
    report = read_report(history, "trial")
    assert values(report, "work_lists", "machine", "lots") == [("M1", 5), ("M3", 5)]
    assert report.totals["lines"] == 5
    assert values(report, "trend", "plan_date", "throughput") == [(DAY, 120)]
    assert headline_of(report).stamp == "What-if: not for production"
    assert query(history, "SELECT run_id FROM latest_runs") == [("next",)]


def test_a_replaced_plan_says_so(history):
    assert headline_of(read_report(history, "first")).notices == [
        "Run fresh has since replaced this plan."
    ]


def test_a_later_refusal_is_noticed_until_it_is_mended(tmp_path):
    database = database_of(tmp_path, replace(make_run(), created_at=datetime.now(UTC)))
    save_failure(
        database, plan_date=NEXT_DAY, trigger="schedule", status="refused", message="No orders."
    )
    assert headline_of(read_report(database, "first")).notices == [
        "A later run for 2026-03-03 had its input refused, so this plan may be out of date. "
        "No orders."
    ]
    save_run(database, replace(make_run("mended", day=NEXT_DAY), created_at=datetime.now(UTC)))
    assert headline_of(read_report(database, "first")).notices == []


def test_the_frontier_is_one_of_the_same_day_and_input(history):
    frontiers = {
        run: values(read_report(history, run), "frontier", "full_lines", "given_up", "chosen")
        for run in ("first", "point", "fresh", "next")
    }
    assert frontiers == {
        "first": [(1, 0, False), (2, 0.25, False)],
        "point": [(1, 0, False), (2, 0.25, True)],
        "fresh": [],
        "next": [],
    }
