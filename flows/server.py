"""Starts a Prefect server on this machine."""

import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import httpx

from pmd.domain.errors import PmdError
from pmd.flows.environment import bypass_proxy
from pmd.service.children import Child, child_process

_START_SECONDS = 300
_LOOPBACK_OF = {"0.0.0.0": "127.0.0.1", "::": "::1"}
_ENVIRONMENT = {
    "PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS": "",
    "PREFECT_SERVER_API_BASE_PATH": "/api",
    "PREFECT_SERVER_UI_API_URL": "/api",  # Right under whatever name the browser knows us by.
    "PREFECT_SERVER_DATABASE_TIMEOUT": "60",
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "WARNING",
}
# Registering them takes seconds, and nothing on a temporary server uses them.
NO_BLOCKS = {"PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false"}


class ServerError(PmdError):
    """The Prefect server did not start, or does not answer."""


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


def database_in(folder: Path) -> dict[str, str]:
    """The environment that makes a server keep its history in `folder`."""
    return {
        "PREFECT_SERVER_DATABASE_CONNECTION_URL": f"sqlite+aiosqlite:///{folder / 'prefect.db'}",
        "PREFECT_SERVER_MEMO_STORE_PATH": str(folder / "memo_store.toml"),
    }


@contextmanager
def local_server(
    log: Path,
    environment: Mapping[str, str],
    *,
    host: str = "127.0.0.1",
    port: int = 0,
    temporary: bool = False,
) -> Iterator[LocalServer]:
    """A server that is starting. A temporary one has no UI, scheduler or event triggers."""
    with child_process(
        "pmd.flows.server_process",
        [host, str(port), "temporary" if temporary else "full"],
        environment={**_ENVIRONMENT, **(NO_BLOCKS if temporary else {}), **environment},
        log=log,
        grace_seconds=5,
    ) as process:
        assert process.stdout
        answer = process.stdout.readline().strip() or f"see {log}"
        if not answer.isdigit():
            raise PmdError(f"Cannot listen on {host}, port {port}: {answer}.")
        host = _LOOPBACK_OF.get(host, host)
        bypass_proxy(host)
        url = httpx.URL(scheme="http", host=host, port=int(answer), path="/api")
        yield LocalServer(str(url), process, log)
