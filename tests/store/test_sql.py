import csv
import io
import json
import subprocess
import sys

import duckdb
import pytest

from pmd.store import open_reader
from tests.store.clients import change, published


@pytest.fixture
def sql(pmd, one_run):
    return lambda query, *options: pmd("sql", query, "--db", one_run, *options)


def assert_one_line(completed, message):
    assert (completed.status, completed.stdout, completed.stderr.count("\n")) == (1, "", 1)
    assert message in completed.stderr


def test_with_no_query_it_lists_the_views(pmd, one_run):
    listing = pmd("sql", one_run.parent)
    assert listing == pmd("sql", "--db", one_run)
    assert "What each machine runs on the first day" in listing.stdout


def test_the_folder_may_come_first_or_last(pmd, one_run):
    query = "SELECT throughput FROM latest_runs" + " " * 5000
    for arguments in ([query, one_run.parent], [one_run.parent, query]):
        assert pmd("sql", *arguments).stdout.split() == ["throughput", "----------", "120.0"]


def test_a_table_aligns_text_and_shows_it_literally(sql):
    rows = "('线束', 0.1::DOUBLE + 0.2), (e'[red]\\x1b\\n', 100), (NULL, NULL)"
    query = f"FROM (VALUES {rows}) AS answer(name, n)"
    assert sql(query).stdout.splitlines() == [
        "name             n",
        "-----------  -----",
        "线束           0.3",
        r"[red]\x1b\n  100.0",
        "",
    ]


def test_no_row_or_value_is_cut_short(sql):
    lines = sql("SELECT repeat('x', 300) AS wide FROM range(10001)").stdout.splitlines()
    assert lines[2:] == ["x" * 300] * 10_001


def test_text_in_csv_is_no_formula(sql):
    query = (
        """SELECT '=1+1' AS "=a", '+x', '-2+3', '@x', e' \\t=x', -1.5, '-7', NULL, e'a,"\\rb' """
    )
    header, row = csv.reader(io.StringIO(sql(query, "--format", "csv").stdout, newline=""))
    assert header[0] == "'=a"
    assert row == ["'=1+1", "'+x", "'-2+3", "'@x", "' \t=x", "-1.5", "-7", "", 'a,"\rb']


def test_json(sql):
    query = """
        SELECT '=线' AS a, 1.5 AS a, 'nan'::DOUBLE AS b, [plan_date] AS c, {'on': true} AS d
        FROM runs, range(2)
    """
    row = {"a": "=线", "a_2": 1.5, "b": None, "c": ["2026-03-02"], "d": {"on": True}}
    assert json.loads(sql(query, "--format", "json").stdout) == [row, row]
    assert json.loads(sql("FROM failed_runs", "--format", "json").stdout) == []


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("SELEC 1", "syntax error"),
        ("SELECT thruput FROM runs", '"thruput" not found'),
        ("SELECT 'x'::INTEGER", "Could not convert"),
        ("SELECT 1; SELECT 2", "one query"),
        ("SELECT '\udcff'", "not valid UTF-8"),
        ("DELETE FROM runs", "read-only"),
        ("EXPLAIN ANALYZE DELETE FROM runs", "read-only"),
        ("LOAD httpfs", "read-only"),
        ("EXPLAIN ANALYZE SET enable_external_access = true", "locked"),
        ("FROM '{folder}/private.csv'", "cannot use files"),
        ("EXPLAIN ANALYZE COPY runs TO '{folder}/out.csv'", "cannot use files"),
    ],
)
def test_a_bad_or_forbidden_query_gets_one_line(sql, tmp_path, query, message):
    private = tmp_path / "private.csv"
    private.write_text("a\n1\n")
    assert_one_line(sql(query.format(folder=tmp_path)), message)
    assert list(tmp_path.iterdir()) == [private]


def test_a_reader_cannot_overwrite_the_database_s_own_file(database):
    with open_reader(database) as connection, pytest.raises(duckdb.PermissionException):
        connection.execute(f"COPY runs TO '{database}' (FORMAT csv, USE_TMP_FILE false)")
    assert published(database) == ["first"]


@pytest.mark.parametrize("command", [["sql", "SELECT 1"], ["diff"], ["status"]])
def test_a_missing_or_empty_database_gets_one_line(pmd, tmp_path, command):
    database = tmp_path / "plans.duckdb"
    assert_one_line(pmd(*command), "Name the plant folder")
    assert_one_line(pmd(*command, tmp_path), "does not exist")
    assert not list(tmp_path.iterdir())
    change(database, "SELECT 1")
    assert_one_line(pmd(*command, tmp_path), "holds no plans")
    database.write_bytes(b"")
    assert_one_line(pmd(*command, tmp_path), "holds no plans")


def test_ctrl_c_stops_a_long_query(one_run):
    endless = "SELECT sum(hash(range)) FROM range(10000000000000)"
    # The timer starts once the imports are done, so the signal arrives inside the query.
    script = f"""
import os, signal, sys, threading
import pmd.store.reading.query
from pmd.cli import main
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(2, os.kill, [os.getpid(), signal.SIGINT]).start()
sys.exit(main(["sql", "{endless}", "--db", sys.argv[1]]))
"""
    done = subprocess.run([sys.executable, "-c", script, one_run], capture_output=True, timeout=120)
    assert (done.returncode, done.stderr) == (130, b"Stopped.\n")
