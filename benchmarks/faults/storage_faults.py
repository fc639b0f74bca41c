"""What may stand in the way of storing a plan. Each lasts for its block."""

import lzma
import resource
import subprocess
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from random import Random

import psutil

from benchmarks.faults.rig import Broken, Rig

_FORMAT_1 = Path(__file__).parents[2] / "tests" / "store" / "format_1.duckdb.xz"
_CLIENT = """
import duckdb, sys, time
while True:
    try:
        connection = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "read")
        break
    except duckdb.IOException:
        time.sleep(0.1)
if sys.argv[2] == "write":
    connection.execute("CREATE OR REPLACE TABLE notes AS FROM range(1000)")
print("open", flush=True)
sys.stdin.read()
connection.close()
"""


def reading_client(rig: Rig, rng: Random) -> AbstractContextManager[None]:
    return _client(rig, "read", is_killed=False)


def writing_client(rig: Rig, rng: Random) -> AbstractContextManager[None]:
    return _client(rig, "write", is_killed=False)


def writing_client_killed(rig: Rig, rng: Random) -> AbstractContextManager[None]:
    return _client(rig, "write", is_killed=True)


@contextmanager
def full_disk(rig: Rig, rng: Random) -> Iterator[None]:
    """Simulated by a limit on the size of files, which fails a write as a full disk does.

    Prefect's server has a disk of its own half of the time.
    """
    spared = rig.process("server") if rng.random() < 0.5 else None
    _limit_files(rig, rng.choice([0, 100, 20_000, 1_000_000]), spared)
    yield
    for _ in range(2):  # A process that was just starting has inherited the limit.
        _limit_files(rig, resource.RLIM_INFINITY, None)


@contextmanager
def format_1_database(rig: Rig, rng: Random) -> Iterator[None]:
    """A backup from the first release takes the database's place."""
    draft = rig.scratch / "restored.duckdb"
    draft.write_bytes(lzma.decompress(_FORMAT_1.read_bytes()))
    rig.plant.database.with_name("plans.duckdb.wal").unlink(missing_ok=True)
    draft.replace(rig.plant.database)
    yield


@contextmanager
def _client(rig: Rig, access: str, *, is_killed: bool) -> Iterator[None]:
    command = [sys.executable, "-c", _CLIENT, str(rig.plant.database), access]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as client:
        assert client.stdout
        if not client.stdout.readline():
            raise Broken("A client could not open the database.")
        yield
        if is_killed:
            client.kill()


def _limit_files(rig: Rig, size: int, spared: psutil.Process | None) -> None:
    for process in rig.processes():
        with suppress(ProcessLookupError):
            if process != spared:
                resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))


CLIENTS = [reading_client, writing_client, writing_client_killed]
