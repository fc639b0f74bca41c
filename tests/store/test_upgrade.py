"""Databases of released formats. Never write the files beside this one again."""

import lzma
from pathlib import Path

import duckdb
import pytest

from pmd.store import input_hash, load_inputs, previous_plan, publish_pending, save_run
from pmd.store.format import PLAN_TABLES
from pmd.store.reading.query import ask
from tests.plants import make_plant
from tests.store.clients import change, published
from tests.store.horizon_runs import horizon_run
from tests.store.runs import DAY, PLANT, make_run, query

COLUMNS = """
    SELECT table_name, column_name, data_type FROM information_schema.columns
    WHERE table_catalog = current_database()
"""


def released(version, path):
    """The run `first`, as the release that brought this format stored it."""
    archive = Path(__file__).with_name(f"format_{version}.duckdb.xz")
    path.write_bytes(lzma.decompress(archive.read_bytes()))
    return path


@pytest.fixture
def old(tmp_path):
    return released(1, tmp_path / "plans.duckdb")


def tables_of(database, run_id):
    with duckdb.connect(database, read_only=True) as connection:
        return {
            table: connection.execute(
                f"FROM {table} WHERE run_id = ? ORDER BY ALL", [run_id]
            ).fetchall()
            for table in PLAN_TABLES
        }


@pytest.mark.parametrize("version", [1, 2])
def test_a_released_database_is_read_as_it_is_and_then_upgraded(tmp_path, one_run, version):
    database = released(version, tmp_path / "plans.duckdb")
    content = database.read_bytes()
    with duckdb.connect(database, read_only=True) as connection:
        old_columns = set(connection.execute(COLUMNS).fetchall())

    plant, _ = load_inputs(database, "first")
    assert input_hash(plant) == input_hash(make_plant(**PLANT))
    assert [input_hash(plant)] == published(database, "SELECT input_hash FROM latest_runs")
    assert database.read_bytes() == content

    assert save_run(database, make_run("second", hour=3)).published
    assert published(database) == ["first", "second"]
    upgraded, new = set(query(database, COLUMNS)), set(query(one_run, COLUMNS))
    assert old_columns <= new, "a released column must stay"
    assert upgraded == new, "a change of columns needs a migration"
    assert tables_of(database, "first") == tables_of(one_run, "first")
    assert query(database, "SELECT DISTINCT days, value, book FROM runs") == [(1, 120, 150)]


def test_a_run_of_format_1_that_still_waits_is_published(tmp_path, week, one_run):
    database = tmp_path / "plans.duckdb"
    database.write_bytes(week.read_bytes())
    (tmp_path / "plans.duckdb.pmd").mkdir()
    released(1, tmp_path / "plans.duckdb.pmd" / "1-first.run")
    assert publish_pending(database) == 0
    assert tables_of(database, "first") == tables_of(one_run, "first")


def test_users_keep_their_tables_views_and_names(old):
    change(
        old,
        """
        CREATE TABLE Promises AS SELECT 'mine' AS note;
        CREATE TABLE pmd_promises AS SELECT 'also mine' AS note;
        CREATE TABLE input_items AS SELECT 'my items' AS note;
        CREATE VIEW late_orders AS SELECT order_id, note FROM short_orders, promises ORDER BY 1;
        CREATE VIEW everything AS SELECT * FROM latest_runs;
        COMMENT ON VIEW everything IS 'my view';
        COMMENT ON COLUMN everything.gap IS 'my column';
        CREATE TABLE gone (a INT); CREATE VIEW broken AS FROM gone; DROP TABLE gone;
        CREATE INDEX by_day ON runs (plan_date);
        """,
    )
    assert previous_plan(old, DAY).promises["planned"].tolist() == [10, 2, 2, 0]
    assert save_run(old, horizon_run(hour=3)).published

    notes = "FROM promises UNION ALL FROM pmd_promises UNION ALL FROM input_items"
    assert published(old, notes) == ["mine", "also mine", "my items"]
    assert published(old, "SELECT order_id || note FROM late_orders") == ["SO2mine"]
    assert published(old, "SELECT run_id FROM everything") == ["week"]
    # DuckDB 1.x reads a view only if the columns stored with it are those that it has.
    stored = "SELECT comment || column_count FROM duckdb_views() WHERE view_name = 'everything'"
    assert published(old, stored) == ["my view18"]
    assert "my column" in published(old, "SELECT comment FROM duckdb_columns()")
    assert published(old, "SELECT order_id FROM pmd_late_orders") == ["SO2", "SO3", "SO1"]
    assert published(old, "SELECT count(*) FROM latest_promises") == [5]
    assert published(old, "SELECT stored_as FROM pmd_names WHERE name = 'promises'") == [
        "pmd_promises_"
    ]
    with ask(old, "FROM promises") as answer:
        assert list(answer.rows) == [("mine",)]
    assert len(previous_plan(old, DAY).promises) == 5


def test_a_users_column_is_kept_under_another_name(old):
    change(old, "ALTER TABLE runs ADD COLUMN Value VARCHAR DEFAULT 'mine'")
    assert query(old, "SELECT own_value, value FROM runs") == [("mine", 120)]


def test_a_users_indexes_follow_their_column(old):
    change(
        old,
        """
        ALTER TABLE runs ADD COLUMN Value VARCHAR DEFAULT 'mine';
        ALTER TABLE runs ADD COLUMN days INT DEFAULT 7;
        ALTER TABLE runs ADD COLUMN own_days INT DEFAULT 8;
        CREATE UNIQUE INDEX "by ""value"" too" ON runs (run_id, (value || 'value'));
        CREATE INDEX days ON runs (days);
        COMMENT ON INDEX days IS 'my index';
        """,
    )
    assert save_run(old, make_run("second", hour=3)).published
    kept = "SELECT DISTINCT own_value, own_days_, own_days, value, days FROM runs"
    assert query(old, kept) == [("mine", 7, 8, 120, 1)]
    assert query(old, "SELECT sql, comment FROM duckdb_indexes() ORDER BY is_unique") == [
        ('CREATE INDEX "days" ON runs(own_days_);', "my index"),
        (
            """CREATE UNIQUE INDEX "by ""value"" too" ON runs(run_id, ((own_value || 'value')));""",
            None,
        ),
    ]


def test_a_new_database_makes_way_too(tmp_path):
    database = tmp_path / "plans.duckdb"
    change(database, "CREATE TABLE purchases AS SELECT 'mine' AS note")
    save_run(database, horizon_run())
    assert published(
        database, "SELECT note || count(*) FROM purchases, buy_list GROUP BY note"
    ) == ["mine2"]
