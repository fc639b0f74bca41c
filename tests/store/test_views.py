"""Each view's numbers, against the plan that runs.py works out by hand."""

import re
from pathlib import Path

import pytest
from pytest import approx

from pmd.store import open_reader, previous_plan
from tests.store.clients import change
from tests.store.runs import DAY, NEXT_DAY, query

DOCS = Path(__file__).parents[2] / "docs"

LATEST_PLAN = {
    "work_list": [
        ("M1", "cut", "W", "2", 3, 0, 15, 30, 1, None),
        ("M2", "cut", "W", "2", 2, 0, 10, 20, 1, None),
        ("M3", None, "W", "10", 5, 0, 25, 12.5, 1, None),
    ],
    "short_orders": [
        ("SO2", "1", "B", "Bolt", None, None, 5, 2, 3, 18, "machine", "M2", False),
        ("SO1", "2", "C", "Acme", None, None, 5, 2, 3, 12, "part", "X", False),
        ("SO3", "1", "D", None, None, None, 2, 0, 2, 0, "margin", None, False),
    ],
    "fill_rate_by_order": [
        ("SO3", None, 1, 0, 2, 0, 0, 0, 0),
        ("SO2", "Bolt", 1, 0, 5, 2, 0.4, 12, 18),
        ("SO1", "Acme", 2, 1, 15, 12, 0.8, 108, 12),
    ],
    "fill_rate_by_product": [
        ("D", 1, 0, 2, 0, 0, 0, 0),
        ("B", 1, 0, 5, 2, 0.4, 12, 18),
        ("C", 1, 0, 5, 2, 0.4, 8, 12),
        ("A", 1, 1, 10, 10, 1, 100, 0),
    ],
    "fill_rate_by_customer": [
        (None, 1, 0, 2, 0, 0, 0, 0),
        ("Bolt", 1, 0, 5, 2, 0.4, 12, 18),
        ("Acme", 2, 1, 15, 12, 0.8, 108, 12),
    ],
    # M1 and M2 both block SO2, whose 18 count once as lost.
    "bottlenecks": [
        ("machine", "M1", 34, 30, approx(30 / 34), 60, None, 1, 18, 0, 0),
        ("machine", "M2", 25, 20, 0.8, 60, None, 1, 18, 1, 18),
        ("part", "X", 2, 2, 1, None, None, 1, 12, 1, 12),
    ],
    "leftover_parts": [("W", 2.5, 25, 26, 1.5)],
}


@pytest.mark.parametrize("view", LATEST_PLAN)
def test_views_of_the_latest_plan(history, view):
    expected = [("tuesday", NEXT_DAY, *row) for row in LATEST_PLAN[view]]
    assert query(history, f"FROM {view}") == expected


HORIZON = {
    "SELECT order_id, overdue, status, short, days_late, lost_margin FROM late_orders": [
        ("SO2", False, "late", 0, 2, 0),
        ("SO3", False, "unfinished", 3, None, 12),
        ("SO1", True, "late", 0, 1, 0),
    ],
    "SELECT day(day), machine, item, pieces, day(due), orders FROM work_schedule": [
        (2, "M1", "W", 15, 1, "SO1, SO2"),
        (2, "M2", "W", 10, 1, "SO1, SO2"),
        (4, "M1", "W", 10, 2, "SO2"),
        (4, "M1", "V", 2, 2, "SO2"),
    ],
    "SELECT orders FROM work_list WHERE machine = 'M1'": [("SO1, SO2",)],
    "SELECT day(order_by), item, quantity, orders FROM buy_list": [
        (2, "wire", 4, "SO2"),
        (3, "tape", 1.5, None),
    ],
    "SELECT item, shortage, day(due), orders FROM shortage_list": [("wire", 7, 2, "SO2, SO3")],
    "FROM daily_promises": [("week", DAY, 3, 177, 196, 5, 1, 2, 1, 1, 1, 2)],
    # The first day leaves four lines unfilled, of which only SO2 is due.
    "SELECT order_id, lost_throughput FROM short_orders": [("SO2", 18)],
    "SELECT lost_throughput FROM daily_summary": [(18,)],
    "SELECT sum(lost_throughput) FROM fill_rate_by_product": [(18,)],
}


@pytest.mark.parametrize("sql", HORIZON)
def test_views_of_a_horizon(week, sql):
    assert query(week, sql) == HORIZON[sql]


def test_a_line_that_is_due_later_is_short_only_in_a_plan_of_one_day(database):
    change(
        database, "UPDATE plan_orders SET due = if(product = 'B', '2026-03-03', '2026-03-01')::DATE"
    )
    short = "SELECT product, overdue FROM short_orders"
    assert query(database, short) == [("B", False), ("C", True), ("D", True)]
    for view in "short_orders", "daily_summary", "fill_rate_by_product":
        assert query(database, f"SELECT sum(lost_throughput) FROM {view}") == [(30,)]

    change(database, "UPDATE runs SET days = 2")
    assert query(database, short) == [("C", True), ("D", True)]
    machine = "SELECT blocked_lines, limited_lines, lost_throughput FROM bottlenecks"
    assert query(database, f"{machine} WHERE limit_name = 'M2'") == [(1, 0, 0)]


def test_bottlenecks_count_a_line_once_and_keep_a_limit_that_is_no_resource(database):
    change(
        database,
        """
        INSERT INTO order_limits SELECT * REPLACE ('V' AS part) FROM order_limits;
        UPDATE order_limits SET limit_name = 'C' WHERE product = 'C';
        UPDATE plan_orders SET limit_name = 'C' WHERE product = 'C';
        """,
    )
    rows = query(database, "SELECT limit_name, blocked_lines, lost_throughput FROM bottlenecks")
    assert rows == [("M1", 1, 0), ("M2", 1, 18), ("C", 1, 12)]


def test_views_over_days_count_each_final_plan_once(history):
    assert query(history, "SELECT run_id FROM final_runs") == [("rush",), ("tuesday",)]
    assert query(history, "FROM daily_summary") == [
        ("rush", DAY, 138, 172.5, 0.2, 5, 2, 23, 14, 14 / 23, 36, 120, 62.5, 62.5 / 120),
        ("tuesday", NEXT_DAY, 120, 150, 0.2, 4, 1, 22, 14, 14 / 22, 30, 120, 62.5, 62.5 / 120),
    ]
    loads = "SELECT * EXCLUDE (run_id) FROM daily_machine_utilization WHERE machine IN ('M2', 'M4')"
    assert query(history, loads) == [
        (DAY, "M2", "cut", 25, 20, 0.8, 60),
        (DAY, "M4", None, 0, 0, None, 0),
        (NEXT_DAY, "M2", "cut", 25, 20, 0.8, 60),
        (NEXT_DAY, "M4", None, 0, 0, None, 0),
    ]


def test_the_latest_plan_is_the_newest_of_the_newest_day(history):
    with open_reader(history) as connection:
        names = connection.execute(
            "SELECT view_name FROM duckdb_views() WHERE view_name ^@ 'latest_'"
        )
        runs = {
            name: connection.execute(f"SELECT DISTINCT run_id FROM {name}").fetchall()
            for (name,) in names.fetchall()
        }
    assert runs.pop("latest_frontier") == [("trade",)]
    assert len(runs) == 29
    assert set(map(tuple, runs.values())) == {(("tuesday",),), ()}
    assert previous_plan(history, NEXT_DAY).run_id == "tuesday"


@pytest.mark.parametrize(
    "sql", re.findall(r"```sql\n(.*?)```", (DOCS / "queries.md").read_text("utf-8"), re.DOTALL)
)
def test_each_query_in_the_manual_finds_something(history, week, pmd, sql):
    database = week if re.search("pegging|buy_list", sql) else history
    status, stdout, stderr = pmd("sql", sql, "--db", database, "--format", "csv")
    assert (status, stderr) == (0, "")
    assert len(stdout.splitlines()) > 1


def test_the_manual_names_every_table_view_and_column(one_run):
    words = set(re.findall(r"\w+", (DOCS / "tables.md").read_text("utf-8")))
    columns = query(
        one_run, "SELECT table_name, column_name FROM duckdb_columns() WHERE NOT internal"
    )
    names = {name.removeprefix("latest_") for pair in columns for name in pair}
    assert {name for name in names - words if not name.endswith("_hash")} == set()
