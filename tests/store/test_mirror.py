"""Windows, where a client that writes stops even a copy of the file. That refusal is simulated."""

import duckdb
import pytest

from pmd.store import previous_plan, publish_pending, save_run
from pmd.store.reading import reader
from pmd.store.writing import mirror, publish
from tests.store.clients import published
from tests.store.runs import DAY, make_run, query


def refuse(*arguments, **options):
    raise PermissionError(13, "Permission denied")


@pytest.fixture(autouse=True)
def windows(monkeypatch):
    monkeypatch.setattr(mirror, "WRITERS_LOCK_OUT_READERS", True)
    monkeypatch.setattr(publish, "CAN_REPLACE_OPEN_FILES", False)
    monkeypatch.setattr(reader, "copied", refuse)


def test_planning_and_reading_go_on_beside_a_client_that_writes(database):
    save_run(database, make_run("second", hour=3))
    with duckdb.connect(database):
        assert previous_plan(database, DAY).run_id == "second"
        assert not save_run(database, make_run("third", hour=4)).published
        assert query(database, "SELECT count(*) FROM runs") == [(3,)]
    assert publish_pending(database) == 0
    assert published(database) == ["first", "second", "third"]
    with duckdb.connect(database):
        assert previous_plan(database, DAY).run_id == "third"


def test_with_no_mirror_yet_planning_goes_on_and_says_what_it_cannot_see(database, pmd, caplog):
    with duckdb.connect(database):
        assert "connect it read-only" in pmd("sql", "FROM runs", "--db", database).stderr
        assert previous_plan(database, DAY) is None
        assert "plans start afresh" in caplog.text
        save_run(database, make_run("second", hour=3))
        assert previous_plan(database, DAY).run_id == "second"
        assert "only the runs made since" in caplog.text


def test_a_mirror_that_cannot_be_renewed_is_removed(database, monkeypatch):
    save_run(database, make_run("second", hour=3))
    monkeypatch.setattr(mirror, "copied", refuse)
    assert save_run(database, make_run("third", hour=4)).published
    with duckdb.connect(database):
        assert previous_plan(database, DAY) is None
