"""The supervisor's hold on the runner's process."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from prefect.settings import get_current_settings

from pmd.domain.errors import PmdError
from pmd.service.client.connection import ServerError, check_server, impatient_client
from pmd.service.client.runs import close_cut_off_runs
from pmd.service.config import Service
from pmd.service.processes.children import Child, child_process
from pmd.service.processes.relay import FOR_THE_USER, READY
from pmd.service.processes.server import LocalServer
from pmd.service.processes.server_monitor import ServerMonitor

_START_SECONDS = 900  # The first start compiles the solvers.


class RunnerError(PmdError):
    """A new runner, which registers the deployments again, may mend it."""


@dataclass(frozen=True)
class RunnerHandle:
    process: Child
    log: Path
    server: LocalServer | None

    def require_alive(self) -> None:
        """A runner also ends when a server that is not ours stays away."""
        if self.server and self.server.process.poll() is not None:
            raise ServerError(f"The Prefect server has stopped. Its log is {self.server.log}.")
        if self.process.poll() is not None:
            check_server()
            raise RunnerError(f"The runner has stopped. Its log is {self.log}.")

    def wait_until(self, is_ready: threading.Event) -> None:
        if self.server:
            self.server.wait_until_ready()
        monitor, deadline = ServerMonitor(check_server), time.monotonic() + _START_SECONDS
        while not is_ready.wait(0.1):
            self.require_alive()
            monitor.answers()
            if time.monotonic() > deadline:
                raise RunnerError(f"The runner did not start in time. Its log is {self.log}.")


@contextmanager
def started_runner(
    service: Service,
    deployments: str,
    server: LocalServer | None,
    since: datetime,
    home: Path,
    say: Callable[[str], None],
) -> Iterator[RunnerHandle]:
    """A runner that has registered the module `deployments`. Leaving cuts off its runs."""
    log, is_ready = home / "runner.log", threading.Event()
    environment = {
        **get_current_settings().to_environment_variables(exclude_unset=True),
        **service.to_environment(),
        "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "WARNING",
    }

    def relay(process: Child) -> None:
        with suppress(ValueError):  # The pipe is closed when the runner is stopped.
            for line in process.stdout or ():
                if (text := line.rstrip("\n")) == READY:
                    is_ready.set()
                elif text.startswith(FOR_THE_USER):
                    say(text.removeprefix(FOR_THE_USER))
                else:
                    with suppress(OSError), log.open("a", encoding="utf-8") as file:
                        file.write(line)

    def close_runs() -> None:
        if is_ready.is_set():
            with suppress(ServerError), impatient_client() as client:  # Or the next runner will.
                close_cut_off_runs(client, service)

    with ExitStack() as stack:
        stack.callback(close_runs)
        module, arguments = "pmd.service.processes.runner_process", [deployments, since.isoformat()]
        process = stack.enter_context(
            child_process(module, arguments, environment=environment, log=log)
        )
        threading.Thread(target=relay, args=[process], daemon=True).start()
        runner = RunnerHandle(process, log, server)
        runner.wait_until(is_ready)
        yield runner
