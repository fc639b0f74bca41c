import struct

import duckdb
import pytest

from pmd.domain.errors import PmdError
from pmd.store import publish_pending, save_run
from pmd.store.format import upgrade as format
from tests.store.clients import change, published
from tests.store.runs import make_run, query


def test_migration(database, monkeypatch):
    with duckdb.connect(database) as connection:
        connection.execute("CREATE VIEW mine AS SELECT run_id FROM runs ORDER BY 1")
        assert not save_run(database, make_run("second", hour=3)).published
        script = "ALTER TABLE runs ADD COLUMN shift VARCHAR DEFAULT 'day'"
        monkeypatch.setattr(format, "MIGRATIONS", [*format.MIGRATIONS, script])
        assert query(database, "SELECT run_id, shift FROM latest_runs") == [("second", "day")]

    assert publish_pending(database) == 0
    assert published(database, "FROM pmd_format") == [format.current_version()]
    assert published(database, "SELECT shift FROM final_runs") == ["day"]
    assert published(database, "FROM mine") == ["first", "second"]


def test_a_failed_migration_changes_nothing(database, monkeypatch):
    version = format.current_version()
    monkeypatch.setattr(format, "MIGRATIONS", [*format.MIGRATIONS, "DELETE FROM runs; FROM absent"])
    with pytest.raises(PmdError, match="cannot be upgraded"):
        save_run(database, make_run("second"))
    assert published(database) == ["first"]
    assert published(database, "FROM pmd_format") == [version]


def newer(database):
    change(database, "UPDATE pmd_format SET version = 99")


def foreign(database):
    database.unlink()
    change(database, "CREATE TABLE Runs (miles DOUBLE)")


def text(database):
    database.write_text("order_id,product,quantity\n" * 1000)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [(newer, "format 99.*upgrade pmd"), (foreign, "not a pmd database"), (text, "not a DuckDB")],
)
def test_a_file_that_is_not_ours_to_write_is_refused_untouched(database, spoil, message):
    spoil(database)
    content = database.read_bytes()
    with pytest.raises(PmdError, match=message):
        query(database, "SELECT 1")
    with pytest.raises(PmdError, match=message):
        save_run(database, make_run("second"))
    assert database.read_bytes() == content
    assert publish_pending(database) == 0


def test_a_client_may_create_the_file_first(tmp_path):
    database = tmp_path / "plans.duckdb"
    change(database, "CREATE TABLE notes AS SELECT 'kept' AS note")
    save_run(database, make_run())
    assert published(database, "SELECT note || run_id FROM notes, latest_runs") == ["keptfirst"]


def test_a_dropped_view_comes_back(database):
    change(database, "DROP VIEW final_runs")
    assert query(database, "SELECT run_id FROM latest_runs") == [("first",)]


def test_the_file_has_the_storage_format_of_duckdb_1_0(one_run):
    with one_run.open("rb") as file:
        assert struct.unpack("<8x4sQ", file.read(20)) == (b"DUCK", 64)


def test_everything_has_a_comment_and_a_type_that_any_client_reads(one_run):
    relations = "SELECT table_name, comment FROM duckdb_tables() UNION ALL "
    relations += "SELECT view_name, comment FROM duckdb_views() WHERE NOT internal"
    assert [name for name, comment in query(one_run, relations) if not comment] == []
    columns = query(
        one_run,
        "SELECT table_name, column_name, data_type, comment "
        "FROM duckdb_columns() WHERE NOT internal",
    )
    assert [(table, column) for table, column, _, comment in columns if not comment] == []
    kinds = {kind for _, _, kind, _ in columns}
    assert kinds == {"VARCHAR", "INTEGER", "BIGINT", "DOUBLE", "BOOLEAN", "DATE", "TIMESTAMP"}
