"""Starts a Prefect server on this machine, with state of its own."""

import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import httpx
from prefect.settings import get_current_settings

from pmd.domain.errors import PmdError
from pmd.service.client.connection import ServerError
from pmd.service.processes.children import Child, child_process, first_line
from pmd.service.proxy import bypass_proxy

_START_SECONDS = 300
_LOOPBACK_OF = {"0.0.0.0": "127.0.0.1", "::": "::1"}
_ENVIRONMENT = {
    "PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS": "",
    "PREFECT_SERVER_API_BASE_PATH": "/api",
    "PREFECT_SERVER_UI_API_URL": "/api",  # Right under whatever name the browser knows us by.
    "PREFECT_SERVER_DATABASE_TIMEOUT": "60",
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "WARNING",
    # The user's settings may be those of a Prefect of their own, whose queues we must not drain.
    "PREFECT_SERVER_DATABASE_MIGRATE_ON_START": "true",
    "PREFECT_SERVER_DOCKET_URL": "memory://",
    "PREFECT_SERVER_EVENTS_MESSAGING_BROKER": "prefect.server.utilities.messaging.memory",
    "PREFECT_SERVER_EVENTS_MESSAGING_CACHE": "prefect.server.utilities.messaging.memory",
    "PREFECT_SERVER_EVENTS_CAUSAL_ORDERING": "prefect.server.events.ordering.memory",
    "PREFECT_SERVER_CONCURRENCY_LEASE_STORAGE": "prefect.server.concurrency.lease_storage.memory",
}
# Registering them takes seconds, and nothing on a temporary server uses them.
NO_BLOCKS = {"PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false"}


@dataclass(frozen=True)
class LocalServer:
    api_url: str
    process: Child
    log: Path

    def wait_until_ready(self) -> None:
        deadline = time.monotonic() + _START_SECONDS
        with httpx.Client(trust_env=False, timeout=1) as client:
            while self.process.poll() is None and time.monotonic() < deadline:
                with suppress(httpx.TransportError):
                    if client.get(f"{self.api_url}/health").is_success:
                        return
                time.sleep(0.1)
        raise ServerError(f"The Prefect server did not start. Its log is {self.log}.")


def server_home(name: str) -> Path:
    """For logs and Prefect's history. Not in the plant folder: SQLite fails on a share."""
    home: Path = get_current_settings().home / "pmd" / name
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    return home


@contextmanager
def local_server(
    home: Path,
    log: Path,
    environment: Mapping[str, str] = {},
    *,
    host: str = "127.0.0.1",
    port: int = 0,
    temporary: bool = False,
) -> Iterator[LocalServer]:
    """A server that is starting. A temporary one has no UI, scheduler or event triggers."""
    blocks = NO_BLOCKS if temporary else {}
    with child_process(
        "pmd.service.processes.server_process",
        [host, str(port), "temporary" if temporary else "full"],
        environment={**_ENVIRONMENT, **_state_in(home), **blocks, **environment},
        log=log,
        grace_seconds=5,
    ) as process:
        answer = first_line(process, _START_SECONDS) or f"see {log}"
        if not answer.isdigit():
            raise PmdError(f"Cannot listen on {host}, port {port}: {answer}.")
        host = _LOOPBACK_OF.get(host, host)
        bypass_proxy(host)
        url = httpx.URL(scheme="http", host=host, port=int(answer), path="/api")
        yield LocalServer(str(url), process, log)


def _state_in(home: Path) -> dict[str, str]:
    """A server migrates its database, after which an older Prefect refuses it."""
    url = f"sqlite+aiosqlite:///{home / 'prefect.db'}"
    return {
        "PREFECT_SERVER_DATABASE_CONNECTION_URL": url,
        "PREFECT_API_DATABASE_CONNECTION_URL": url,  # The setting's older name.
        "PREFECT_SERVER_MEMO_STORE_PATH": str(home / "memo_store.toml"),
    }
