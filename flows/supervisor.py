"""`pmd serve`: keeps a server and a runner alive, and turns changed files into events."""

import time
from collections.abc import Callable
from datetime import UTC, datetime
from functools import partial
from typing import NoReturn

from pmd.domain.errors import PmdError
from pmd.flows import runs
from pmd.flows.hosting import Hosting, ui_address
from pmd.flows.runner_handle import RunnerHandle, started_runner
from pmd.flows.server import LocalServer
from pmd.flows.session import server_address
from pmd.service.aftermath import Aftermath
from pmd.service.backlog import Backlog
from pmd.service.config import Service
from pmd.service.publisher import publishing
from pmd.service.reloader import Reloader
from pmd.service.start import (
    forget_lost_plans,
    nothing_to_plan,
    require_usable_database,
    sole_service,
)
from pmd.service.state import address_file, write_whole
from pmd.service.watcher import POLL_SECONDS
from pmd.service.wording import reason

_LONGEST_PAUSE_SECONDS = 60


class Supervisor:
    def __init__(self, service: Service, hosting: Hosting, say: Callable[[str], None]) -> None:
        self._settings = Reloader(service, say)
        self._hosting = hosting
        self._say = say
        self._has_started = False
        self._failed_starts = 0

    def serve(self) -> NoReturn:
        """Until interrupted. What stops the first start is raised; what breaks later is mended."""
        service = self._settings.service
        with sole_service(service), publishing(service.database, self._say):
            require_usable_database(service)
            forget_lost_plans(service)
            while True:
                try:
                    with self._hosting.server() as server:
                        while True:
                            self._serve_with(self._settings.service, server)
                except (PmdError, OSError) as error:
                    if not self._has_started:
                        raise
                    self._pause_after(error)

    def _serve_with(self, service: Service, server: LocalServer | None) -> None:
        """Returns when the settings have changed."""
        since = datetime.now(UTC)
        if not self._has_started:
            self._say(f"Starting the service for {service.folder} ...")
        with started_runner(service, server, since, self._hosting.home, self._say) as runner:
            write_whole(address_file(service.folder), server_address())
            self._announce(service, since)
            self._watch(service, runner)
        self._say("pmd.toml has new settings for the service.")

    def _watch(self, service: Service, runner: RunnerHandle) -> None:
        backlog = Backlog(service, self._say)
        replan = partial(runs.emit_inputs_changed, service)
        is_replanning = partial(runs.is_replanning, service)
        while True:
            runner.require_alive()
            is_steady = self._settings.is_steady()
            if self._settings.service != service:
                return
            if is_steady:
                backlog.ask(replan, is_replanning)
            time.sleep(POLL_SECONDS)

    def _announce(self, service: Service, since: datetime) -> None:
        timetable = service.timetable
        next_run = timetable.next_run(since)
        day = timetable.day_to_plan(next_run, next_run)
        if not self._has_started:
            self._say(f"Prefect UI: {ui_address()}")
            self._say(f"Plans: {service.database}; reports: {service.folder / 'reports'}")
            self._say(f"Event: {runs.INPUTS_CHANGED}, resource id {runs.resource_id(service)}")
            if idle := nothing_to_plan(service):
                self._say(idle)
        elif self._failed_starts:
            text = f"The service is up again at {ui_address()}."
            Aftermath(service, self._say).service_changed("up", text)
        self._say(f"Watching the folder. Next nightly run: {timetable.show(next_run)}, for {day}.")
        self._has_started, self._failed_starts = True, 0

    def _pause_after(self, error: Exception) -> None:
        if not self._failed_starts:
            text = f"The service is down, and tries to start again. {reason(error)}"
            Aftermath(self._settings.service, self._say).service_changed("down", text)
        time.sleep(min(2**self._failed_starts, _LONGEST_PAUSE_SECONDS))
        self._failed_starts += 1
