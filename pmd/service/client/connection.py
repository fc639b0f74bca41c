"""Reaching the chosen Prefect server, and saying plainly when it cannot be reached."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from json import JSONDecodeError
from typing import Any

import httpx
from prefect.client.orchestration import SyncPrefectClient, get_client
from prefect.events.worker import EventsWorker
from prefect.exceptions import ObjectNotFound
from prefect.logging.handlers import APILogWorker
from prefect.settings import (
    PREFECT_API_AUTH_STRING,
    PREFECT_API_URL,
    PREFECT_CLIENT_MAX_RETRIES,
    PREFECT_LOCAL_STORAGE_PATH,
    get_current_settings,
    temporary_settings,
)
from pydantic import ValidationError

from pmd.domain.errors import PmdError
from pmd.service.proxy import keep_system_exception

_ANSWER_SECONDS = 10
_FLUSH_SECONDS = 10
# Answers that may pass: a database that is briefly away, a rate limit, a proxy's error.
_BUSY = (httpx.codes.SERVICE_UNAVAILABLE, httpx.codes.TOO_MANY_REQUESTS, httpx.codes.BAD_GATEWAY)
_BUSY_PAUSE_SECONDS = (0.1, 0.3, 0.6, 2.0)


class ServerError(PmdError):
    """The Prefect server did not start, or does not answer."""


@contextmanager
def using_server(url: str) -> Iterator[None]:
    """Point this process at a server of pmd's, with the password that it would be given."""
    settings = get_current_settings()
    password = settings.api.auth_string or settings.server.api.auth_string
    results = settings.home / "pmd" / ".results"  # Prefect keeps each failed task's error.
    updates: dict[Any, str] = {PREFECT_API_URL: url, PREFECT_LOCAL_STORAGE_PATH: str(results)}
    if password:
        updates[PREFECT_API_AUTH_STRING] = password.get_secret_value()
    with temporary_settings(updates):
        yield


def check_server() -> None:
    """Raise ServerError unless the chosen server answers, and lets us in."""
    keep_system_exception(server_address())
    with impatient_client() as client:
        for pause in (*_BUSY_PAUSE_SECONDS, None):
            try:
                client.read_flows(limit=1)
                return
            except httpx.HTTPStatusError as error:
                if pause is None or error.response.status_code not in _BUSY:
                    raise
                time.sleep(pause)


@contextmanager
def impatient_client() -> Iterator[SyncPrefectClient]:
    """A client that fails within seconds, where Prefect's own would retry for minutes."""
    with (
        server_errors(),
        temporary_settings({PREFECT_CLIENT_MAX_RETRIES: 0}),
        get_client({"timeout": _ANSWER_SECONDS}, sync_client=True) as client,
    ):
        try:
            yield client
        except (JSONDecodeError, ValidationError) as error:  # It answered, but not as Prefect does.
            raise httpx.DecodingError(str(error)) from error
        except ObjectNotFound as error:
            raise error.http_exc from None


def server_address() -> str:
    """The chosen server's API address, without any user name and password."""
    scheme, separator, rest = (get_current_settings().api.url or "").rpartition("://")
    return scheme + separator + rest.rpartition("@")[2]


def ui_address() -> str:
    api = server_address().removesuffix("/")
    if api.startswith(get_current_settings().cloud.api_url):
        return get_current_settings().cloud.ui_url or api
    return api.removesuffix("/api")


@contextmanager
def server_errors() -> Iterator[None]:
    try:
        yield
    except httpx.HTTPStatusError as error:
        status = error.response.status_code
        refused = status in (httpx.codes.UNAUTHORIZED, httpx.codes.FORBIDDEN)
        advice = "PREFECT_API_AUTH_STRING or PREFECT_API_KEY" if refused else "PREFECT_API_URL"
        if error.response.is_server_error:
            advice = "its log and its disk"
        raise ServerError(
            f"The Prefect server at {server_address()} answers {status}. Check {advice}."
        ) from None
    except (httpx.HTTPError, httpx.InvalidURL):
        raise ServerError(
            f"No Prefect server answers at {server_address()}. "
            "Check that it runs, and PREFECT_API_URL if that is set."
        ) from None


def flush() -> None:
    """Send the last logs and task states while the server is still there to take them."""
    APILogWorker.drain_all(timeout=_FLUSH_SECONDS)
    EventsWorker.drain_all(timeout=_FLUSH_SECONDS)
