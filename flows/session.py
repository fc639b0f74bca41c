"""Chooses the Prefect server that a command's flows report to."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx
from filelock import FileLock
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
        if url := get_current_settings().api.url:
            check_server(url)
        elif url := _server_of_service(folder):
            stack.enter_context(using_server(url))
        else:
            stack.enter_context(using_server(stack.enter_context(_temporary_server())))
        stack.callback(_flush)
        yield


@contextmanager
def using_server(url: str) -> Iterator[None]:
    """Point this process at a server of pmd's, with the password that it would be given."""
    settings = get_current_settings()
    password = settings.api.auth_string or settings.server.api.auth_string
    login = {PREFECT_API_AUTH_STRING: password.get_secret_value()} if password else {}
    with temporary_settings({PREFECT_API_URL: url, **login}):
        yield


def check_server(url: str) -> None:
    """Raise ServerError unless a Prefect server answers at `url` and lets us in."""
    from prefect.client.orchestration import get_client

    try:
        with (
            temporary_settings({PREFECT_API_URL: url, PREFECT_CLIENT_MAX_RETRIES: 0}),
            get_client({"timeout": _ANSWER_SECONDS}, sync_client=True) as client,
        ):
            client.read_flows(limit=1)
    except httpx.HTTPStatusError as error:
        status = error.response.status_code
        refused = status in (httpx.codes.UNAUTHORIZED, httpx.codes.FORBIDDEN)
        advice = "PREFECT_API_AUTH_STRING or PREFECT_API_KEY" if refused else "PREFECT_API_URL"
        raise ServerError(
            f"The Prefect server at {without_login(url)} answers {status}. Check {advice}."
        ) from None
    except (httpx.HTTPError, httpx.InvalidURL, ValueError):
        raise ServerError(
            f"No Prefect server answers at {without_login(url)}. "
            "Start it, or correct or unset PREFECT_API_URL."
        ) from None


def without_login(url: str) -> str:
    """`url` without any user name and password, so that it may be shown."""
    scheme, separator, rest = url.rpartition("://")
    return scheme + separator + rest.rpartition("@")[2]


def _server_of_service(folder: Path) -> str | None:
    with suppress(OSError, ValueError, ServerError):  # A killed service leaves its address behind.
        url = address_file(folder).read_text("utf-8")
        with using_server(url):
            check_server(url)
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


def _flush() -> None:
    """Send the last logs and task states while the server is still there to take them."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    APILogWorker.drain_all(timeout=_FLUSH_SECONDS)
    EventsWorker.drain_all(timeout=_FLUSH_SECONDS)
