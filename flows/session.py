"""Chooses the Prefect server that a command's flows report to."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import httpx
from filelock import FileLock
from prefect.client.orchestration import SyncPrefectClient, get_client
from prefect.events.worker import EventsWorker
from prefect.logging.handlers import APILogWorker
from prefect.settings import (
    PREFECT_API_AUTH_STRING,
    PREFECT_API_URL,
    PREFECT_CLIENT_MAX_RETRIES,
    get_current_settings,
    temporary_settings,
)

from pmd.flows.server import ServerError, database_in, local_server
from pmd.service.state import address_file

_ANSWER_SECONDS = 10
_FLUSH_SECONDS = 10


@contextmanager
def prefect_session(folder: Path) -> Iterator[None]:
    """Use PREFECT_API_URL, else the server of the folder's service, else a temporary one."""
    with ExitStack() as stack:
        if get_current_settings().api.url:
            check_server()
        elif url := _server_of_service(folder):
            stack.enter_context(using_server(url))
        else:
            stack.enter_context(using_server(stack.enter_context(_temporary_server())))
        stack.callback(flush)
        stack.enter_context(_server_errors())
        yield


@contextmanager
def using_server(url: str) -> Iterator[None]:
    """Point this process at a server of pmd's, with the password that it would be given."""
    settings = get_current_settings()
    password = settings.api.auth_string or settings.server.api.auth_string
    updates: dict[Any, str] = {PREFECT_API_URL: url}
    if password:
        updates[PREFECT_API_AUTH_STRING] = password.get_secret_value()
    with temporary_settings(updates):
        yield


def check_server() -> None:
    """Raise ServerError unless the chosen server answers, and lets us in."""
    with impatient_client() as client:
        try:
            client.read_flows(limit=1)
        except ValueError as error:  # Something answered, but not as Prefect does.
            raise httpx.DecodingError(str(error)) from error


@contextmanager
def impatient_client() -> Iterator[SyncPrefectClient]:
    """A client that fails within seconds, where Prefect's own would retry for minutes."""
    with (
        _server_errors(),
        temporary_settings({PREFECT_CLIENT_MAX_RETRIES: 0}),
        get_client({"timeout": _ANSWER_SECONDS}, sync_client=True) as client,
    ):
        yield client


def server_address() -> str:
    """The chosen server's API address, without any user name and password."""
    scheme, separator, rest = (get_current_settings().api.url or "").rpartition("://")
    return scheme + separator + rest.rpartition("@")[2]


@contextmanager
def _server_errors() -> Iterator[None]:
    try:
        yield
    except httpx.HTTPStatusError as error:
        status = error.response.status_code
        refused = status in (httpx.codes.UNAUTHORIZED, httpx.codes.FORBIDDEN)
        advice = "PREFECT_API_AUTH_STRING or PREFECT_API_KEY" if refused else "PREFECT_API_URL"
        raise ServerError(
            f"The Prefect server at {server_address()} answers {status}. Check {advice}."
        ) from None
    except (httpx.HTTPError, httpx.InvalidURL):
        raise ServerError(
            f"No Prefect server answers at {server_address()}. "
            "Check that it runs, and PREFECT_API_URL if that is set."
        ) from None


def _server_of_service(folder: Path) -> str | None:
    with suppress(OSError, ValueError, ServerError):  # A killed service leaves its address behind.
        url = address_file(folder).read_text("utf-8")
        with using_server(url):
            check_server()
        return url
    return None


@contextmanager
def _temporary_server() -> Iterator[str]:
    """Keeps its history in Prefect's own database if it can, and else keeps none."""
    with TemporaryDirectory(prefix="pmd-") as scratch, ExitStack() as stack:
        log = Path(scratch, "server.log")
        try:
            # Two servers that create or migrate one SQLite file at once break each other.
            with FileLock(get_current_settings().home / "pmd-start.lock"):
                server = stack.enter_context(local_server(log, {}, temporary=True))
                server.wait_until_ready()
        except (OSError, ServerError):
            environment = database_in(Path(scratch))
            server = stack.enter_context(local_server(log, environment, temporary=True))
            server.wait_until_ready()
        yield server.api_url


def flush() -> None:
    """Send the last logs and task states while the server is still there to take them."""
    APILogWorker.drain_all(timeout=_FLUSH_SECONDS)
    EventsWorker.drain_all(timeout=_FLUSH_SECONDS)
