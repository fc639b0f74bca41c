"""Serving the page from a thread of this process."""

import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import uvicorn

from pmd.domain.errors import PmdError
from pmd.planning.pipeline import PlanRequest
from pmd.service.processes.guard import is_loopback
from pmd.web.app import page_app
from pmd.web.desk import Desk

USUAL_PORT = 4300
PASSWORD_VARIABLE = "PMD_PAGE_PASSWORD"


@contextmanager
def serving(
    request: PlanRequest, host: str, port: int | None, password: str | None
) -> Iterator[str]:
    """Gives the page's address. With no port, it is the usual one, or any that is free."""
    if password and not all(password.partition(":")):
        raise PmdError(f"Write {PASSWORD_VARIABLE} as user:password.")
    if not password and not is_loopback(host):
        raise PmdError(
            f"On {host}, anyone on the network could change the plan. "
            f"Set {PASSWORD_VARIABLE} to user:password first."
        )
    desk = Desk(request)
    config = uvicorn.Config(
        page_app(desk, password),
        log_config=None,
        lifespan="off",
        ws="none",
        loop="asyncio",
        timeout_graceful_shutdown=1,
    )
    server = uvicorn.Server(config)
    with _listener(host, port) as listener:
        thread = threading.Thread(target=server.run, args=[[listener]], daemon=True)
        thread.start()
        name = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        try:
            yield f"http://{f'[{name}]' if ':' in name else name}:{listener.getsockname()[1]}/"
        finally:
            desk.stop_planning()
            server.should_exit = True
            thread.join()


def _listener(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, USUAL_PORT if port is None else port), family=family)
    except OSError as error:
        if port is None:
            return _listener(host, 0)
        raise PmdError(f"Cannot listen on {host}, port {port}: {error.strerror}.") from error
