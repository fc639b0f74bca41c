"""Chooses the Prefect server that a command's flows report to."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from filelock import FileLock
from prefect.settings import get_current_settings

from pmd.service.client.connection import (
    ServerError,
    check_server,
    flush,
    server_errors,
    using_server,
)
from pmd.service.processes.server import local_server, server_home
from pmd.service.state import address_file

STARTING = "Starting a temporary Prefect server, which takes some seconds; --direct needs none."


@contextmanager
def prefect_session(folder: Path, notify: Callable[[str], None] | None = None) -> Iterator[None]:
    """Use PREFECT_API_URL, else the server of the folder's service, else a temporary one."""
    with ExitStack() as stack:
        if get_current_settings().api.url:
            check_server()
        elif url := _server_of_service(folder):
            stack.enter_context(using_server(url))
        else:
            (notify or _print_note)(STARTING)
            stack.enter_context(using_server(stack.enter_context(_temporary_server())))
        stack.callback(flush)
        stack.enter_context(server_errors())
        yield


def _print_note(text: str) -> None:
    print(text, file=sys.stderr)


def _server_of_service(folder: Path) -> str | None:
    with suppress(OSError, ValueError, ServerError):  # A killed service leaves its address behind.
        url = address_file(folder).read_text("utf-8")
        with using_server(url):
            check_server()
        return url
    return None


@contextmanager
def _temporary_server() -> Iterator[str]:
    """Keeps its database if it can, since making a new one takes many seconds."""
    with TemporaryDirectory(prefix="pmd-") as scratch, ExitStack() as stack:
        log = Path(scratch, "server.log")
        try:
            home = server_home(".temporary")
            # Two servers that create or migrate one SQLite file at once break each other.
            with FileLock(home / "start.lock"):
                server = stack.enter_context(local_server(home, log, temporary=True))
                server.wait_until_ready()
        except (OSError, ServerError):
            server = stack.enter_context(local_server(Path(scratch), log, temporary=True))
            server.wait_until_ready()
        yield server.api_url
