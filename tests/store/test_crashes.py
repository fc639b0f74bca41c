"""A kill or a full disk leaves only whole runs, no stuck lock and no litter."""

import itertools
import os
import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path

import pytest

from pmd.store import publish_pending, save_run
from tests.store.clients import client, published
from tests.store.runs import make_run

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs fork and resource limits")

KILL_EVERY = int(os.environ.get("PMD_TEST_KILL_EVERY", 47))
"""Steps between two kills. 1 tries them all, which takes minutes."""

ROWS_OF_A_RUN = {"runs": 1, "plan_orders": 4, "promises": 4, "input_issues": 1, "run_inputs": 1}


@pytest.fixture(scope="module")
def write():
    command = [sys.executable, "-m", "tests.store.doomed_writer"]
    root, pipe = Path(__file__).parents[2], subprocess.PIPE
    with subprocess.Popen(command, cwd=root, stdin=pipe, stdout=pipe, text=True) as process:

        def send(*request):
            print(*request, file=process.stdin, flush=True)
            return process.stdout.readline().strip()

        yield send


def whole_runs(database):
    """The published runs, each of which must have all its rows, once."""
    if not database.exists():
        return set()
    union = " UNION ALL ".join(f"SELECT '{name}:' || run_id FROM {name}" for name in ROWS_OF_A_RUN)
    rows = published(database, union)
    runs = {row.partition(":")[2] for row in rows}
    expected = [
        f"{name}:{run}" for run in runs for name, n in ROWS_OF_A_RUN.items() for _ in range(n)
    ]
    assert sorted(rows) == sorted(expected)
    return runs


def waiting_runs(database):
    return {path.stem.partition("-")[2] for path in database.parent.glob("*.pmd/*.run")}


def assert_recovers(database, kept):
    assert save_run(database, make_run("last")).published
    assert whole_runs(database) == {*kept, "last"}
    assert published(database, "SELECT count(*) FROM input_orders") == [4]
    left = {path.name for path in database.parent.rglob("*")}
    assert left == {"plans.duckdb", "plans.duckdb.pmd", "write.lock"}


@pytest.mark.parametrize("situation", ["no database", "no client", "read-only client"])
def test_a_kill_at_any_step(database, write, situation):
    if situation == "no database":
        database.unlink()
    kept = whole_runs(database)
    reader = client(database, read_only=True) if "read-only" in situation else nullcontext()
    with reader:
        for step in itertools.count(KILL_EVERY, KILL_EVERY):
            outcome = write(f"run{step}", "kill", step, database)
            durable = whole_runs(database) | waiting_runs(database)
            assert durable >= kept
            assert len(list(database.parent.glob("*.pmd/scratch*"))) <= 1
            kept = durable
            if outcome != "killed":
                break
    assert outcome == "published"
    assert len(kept) > 2, "some kills must have come after the run was durable"
    assert_recovers(database, kept)


@pytest.mark.parametrize("has_reader", [False, True])
def test_a_full_disk(database, write, has_reader):
    size = database.stat().st_size
    outcomes = {}
    reader = client(database, read_only=True) if has_reader else nullcontext()
    with reader:
        for limit in (300_000, size + 100_000):
            outcomes[f"run{limit}"] = write(f"run{limit}", "disk", limit, database)
            assert "first" in whole_runs(database)
    assert set(outcomes.values()) == {"not stored", "waiting"}
    assert publish_pending(database) == 0
    kept = {run for run, outcome in outcomes.items() if outcome == "waiting"}
    assert_recovers(database, {"first", *kept})
