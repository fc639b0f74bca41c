"""One real Prefect server on loopback, shared by the tests of a process.

Import the fixtures that a test module or conftest needs:

    from tests.prefect_server import prefect_api, prefect_url

`prefect_url` is the server's API address, to give a subprocess as PREFECT_API_URL.
`prefect_api` also points this process at it, and gives an HTTP client that raises on errors.
"""

import atexit
import os
import sqlite3
import tempfile
from contextlib import ExitStack, closing
from functools import cache
from pathlib import Path

import pytest

_until_exit = ExitStack()
atexit.register(_until_exit.close)

# Before Prefect is imported: the tests must not touch the developer's own profiles or server.
HOME = Path(_until_exit.enter_context(tempfile.TemporaryDirectory(prefix="pmd-prefect-")))
for _name in [name for name in os.environ if name.startswith("PREFECT_")]:
    del os.environ[_name]
os.environ["PREFECT_HOME"] = str(HOME)

from prefect.client.base import PrefectHttpxSyncClient  # noqa: E402

from pmd.service.processes.server import NO_BLOCKS, local_server  # noqa: E402


@cache  # A fixture is set up anew for each module that imports it; the server must not be.
def _start():
    environment = {"PREFECT_SERVER_UI_ENABLED": "false", **NO_BLOCKS}
    server = _until_exit.enter_context(local_server(HOME, HOME / "server.log", environment))
    server.wait_until_ready()
    return server.api_url


def copy_of_shared_history(folder):
    """For a server of a test's own, since making a new database takes many seconds."""
    _start()
    folder.mkdir(parents=True)
    with (
        closing(sqlite3.connect(HOME / "prefect.db")) as old,
        closing(sqlite3.connect(folder / "prefect.db")) as new,
    ):
        old.backup(new)
    return folder / "prefect.db"


def api_client(url, **options):
    """Prefect's own, which asks again when the server's database is busy and it answers 503."""
    return PrefectHttpxSyncClient(base_url=url, timeout=60, **options)


@pytest.fixture(scope="session")
def prefect_url():
    return _start()


@pytest.fixture
def prefect_api(monkeypatch):
    from pmd.service.client.connection import using_server

    url = _start()
    monkeypatch.setenv("PREFECT_API_URL", url)
    with using_server(url), api_client(url) as client:
        yield client
