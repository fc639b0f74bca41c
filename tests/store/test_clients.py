"""A client that holds the database open never fails a run, and never loses its own work."""

import os
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import duckdb
import pytest

from pmd.store import planning_lock, previous_plan, publish_pending, save_run
from pmd.store.writing import publish
from pmd.store.writing.copier import copied
from tests.store.clients import change, client, published
from tests.store.runs import DAY, make_run, query


def test_a_read_only_client_does_not_delay_a_run(database, tmp_path):
    change(database, "CREATE VIEW mine AS SELECT count(*) FROM plans.main.runs")
    database.chmod(0o640)
    owner = (1234, 1234) if os.geteuid() == 0 else (os.geteuid(), database.stat().st_gid)
    os.chown(database, *owner)
    link = tmp_path / "link.duckdb"
    link.symlink_to(database)

    with client(database, read_only=True) as reader:
        assert save_run(link, make_run("second", hour=3)).published
        assert published(database, "FROM mine") == [2]
        assert reader.run("FROM mine") == "[(1,)]"
    status = database.stat()
    assert (stat.S_IMODE(status.st_mode), status.st_uid, status.st_gid) == (0o640, *owner)
    assert link.is_symlink()


def test_a_run_waits_for_a_client_that_writes(database, pmd):
    with client(database, read_only=False) as writer:
        writer.run("CREATE TABLE notes AS SELECT 'before' AS note")
        receipt = save_run(database, make_run("second", hour=3))
        assert not receipt.published
        assert "open for writing" in receipt.reason
        writer.run("INSERT INTO notes VALUES ('after'); CREATE VIEW mine AS FROM notes")

        assert previous_plan(database, DAY).run_id == "second"
        assert query(database, "FROM mine") == [("before",), ("after",)]
        assert "1 to be published" in pmd("status", "--db", database).stdout
        assert publish_pending(database) == 1
    assert pmd("sql", "SELECT 1", "--db", database).status == 0
    assert published(database) == ["first", "second"]
    assert published(database, "FROM mine") == ["before", "after"]


def test_the_log_of_a_crashed_client_is_never_parted_from_its_file(database):
    with client(database, read_only=False) as writer:
        writer.run("CREATE TABLE notes AS SELECT 'only in the log' AS note")
        writer.crash()
    with client(database, read_only=True):
        assert not save_run(database, make_run("second", hour=3)).published
    assert publish_pending(database) == 0
    assert published(database) == ["first", "second"]
    assert published(database, "FROM notes") == ["only in the log"]


def test_a_writer_in_this_process_keeps_its_lock(database):
    with duckdb.connect(database) as notebook:
        assert not save_run(database, make_run("second", hour=3)).published
        assert previous_plan(database, DAY).run_id == "second"
        with pytest.raises(AssertionError), client(database, read_only=False):
            pass
        notebook.execute("CREATE TABLE notes AS SELECT 'kept' AS note")
    assert publish_pending(database) == 0
    assert published(database, "FROM notes") == ["kept"]


@pytest.mark.parametrize("has_reader", [False, True])
def test_a_writer_that_began_to_connect_before_a_write_is_kept_out(
    database, monkeypatch, has_reader
):
    """It may have opened the file that was replaced, or have read the old header only."""
    can_lock = []

    def lock_late(_seconds):
        for file in (f"os.dup({early.fileno()})", f"os.open({str(database)!r}, os.O_RDWR)"):
            code = f"import fcntl, os; fcntl.lockf({file}, fcntl.LOCK_EX | fcntl.LOCK_NB)"
            late = subprocess.run(
                [sys.executable, "-S", "-c", code], pass_fds=[early.fileno()], capture_output=True
            )
            can_lock.append(b"BlockingIOError" not in late.stderr)

    def before_the_copy(*arguments, **options):
        reader.close()  # From here on, only pmd's own locks keep writers out.
        return copied(*arguments, **options)

    reader = duckdb.connect(database, read_only=True) if has_reader else None
    monkeypatch.setattr(publish, "copied", before_the_copy)
    monkeypatch.setattr(publish, "sleep", lock_late)
    with database.open("r+b") as early:
        assert save_run(database, make_run("second")).published
    assert can_lock == [False, False]


def test_a_run_waits_where_an_open_file_cannot_be_replaced(database, monkeypatch):
    monkeypatch.setattr(publish, "CAN_REPLACE_OPEN_FILES", False)
    with duckdb.connect(database, read_only=True):
        assert not save_run(database, make_run("second", hour=3)).published
    damaged = database.with_name("plans.duckdb.pmd") / "1-damaged.run"
    damaged.write_text("not a run")
    assert publish_pending(database) == 1, "a damaged run holds up no other"
    assert published(database) == ["first", "second"]


def test_runs_started_together_queue(database):
    def replan(name):
        with planning_lock(database):
            previous = previous_plan(database, DAY)
            hour = int(previous.throughput) - 117
            run = make_run(
                name, hour=hour, throughput=previous.throughput + 1, previous_run_id=previous.run_id
            )
            return save_run(database, run).published

    with ThreadPoolExecutor() as threads:
        assert all(threads.map(replan, "abc"))
    chain = query(database, "SELECT run_id, previous_run_id FROM runs ORDER BY created_at")
    assert len(chain) == 4
    assert [previous for _, previous in chain[1:]] == [run for run, _ in chain[:-1]]
