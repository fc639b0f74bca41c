"""`pmd serve`: keeps a server and a runner alive, and turns changed files into events."""

import threading
import time
from collections.abc import Callable
from datetime import UTC, datetime
from functools import partial
from typing import NoReturn

from pmd.service.alerts.announcer import Announcer
from pmd.service.client import runs
from pmd.service.client.connection import server_address, ui_address
from pmd.service.client.registration import registration_fault
from pmd.service.config import Service
from pmd.service.processes.background import repeating
from pmd.service.processes.hosting import Hosting
from pmd.service.processes.publisher import publishing
from pmd.service.processes.runner_handle import RunnerError, RunnerHandle, started_runner
from pmd.service.processes.server import LocalServer
from pmd.service.processes.server_monitor import ServerMonitor
from pmd.service.processes.start import (
    forget_lost_plans,
    has_recovered,
    is_newly_unable_to_start,
    nothing_to_plan,
    require_usable_database,
    sole_service,
)
from pmd.service.schedule.cron import next_run
from pmd.service.state import address_file, is_held, note_plant_folder, write_whole
from pmd.service.watch.backlog import Backlog
from pmd.service.watch.day_records import DayRecords
from pmd.service.watch.reloader import Reloader
from pmd.service.watch.stalls import Stalls
from pmd.service.watch.watcher import POLL_SECONDS
from pmd.service.wording import reason

_LONGEST_PAUSE_SECONDS = 30
_LONGEST_REPAIR_PAUSE_SECONDS = 3600
_STALL_CHECK_SECONDS = 5


class Supervisor:
    """`deployments` names the module that registers the flows, which only the runner imports."""

    def __init__(
        self, service: Service, hosting: Hosting, deployments: str, say: Callable[[str], None]
    ) -> None:
        self._settings = Reloader(service, say)
        self._hosting = hosting
        self._deployments = deployments
        self._say = say
        self._stalls = Stalls()
        self._has_stalled = threading.Event()
        self._has_started = False
        self._is_down = False
        self._restarts = 0

    def serve(self) -> NoReturn:
        """Until interrupted. What stops the first start is raised; what breaks later is mended."""
        service = self._settings.service
        with (
            sole_service(service),
            publishing(service.database, self._say),
            repeating(self._report_stalls, _STALL_CHECK_SECONDS),
        ):
            try:
                require_usable_database(service)
                note_plant_folder(service.database, service.folder)
                forget_lost_plans(service)
                self._say(f"Starting the service for {service.folder} ...")
                self._keep_server()
            except Exception as error:
                if is_newly_unable_to_start(service):
                    self._announcer.alert("down", f"The service cannot start. {reason(error)}")
                raise

    def _keep_server(self) -> NoReturn:
        while True:
            try:
                with self._hosting.server() as server:
                    self._keep_runner(server)
            except Exception as error:
                self._pause_after(error)

    def _keep_runner(self, server: LocalServer | None) -> NoReturn:
        while True:
            try:
                self._serve_with(self._settings.service, server)
            except RunnerError as error:
                self._pause_after(error)

    def _serve_with(self, service: Service, server: LocalServer | None) -> None:
        """Returns when the settings have changed."""
        since, home = datetime.now(UTC), self._hosting.home
        with started_runner(service, self._deployments, server, since, home, self._say) as runner:
            write_whole(address_file(service.folder), server_address())
            self._greet(service, since)
            try:
                self._watch(service, runner)
            except Exception as error:
                self._report_down(reason(error))  # Now, since stopping what hangs takes a while.
                raise
        self._say("pmd.toml has new settings for the service.")

    def _watch(self, service: Service, runner: RunnerHandle) -> None:
        ask = partial(
            Backlog(service, self._say).ask,
            partial(runs.emit_inputs_changed, service),
            partial(runs.start_replan_if_idle, service),
        )
        checking = ServerMonitor(partial(self._check_registration, service, datetime.now(UTC)))
        # Apart, because a server whose disk is full passes the check, and yet starts no run.
        asking = ServerMonitor(ask, every_seconds=0)
        self._has_stalled.clear()
        while True:
            runner.require_alive()
            if self._has_stalled.is_set():
                raise RunnerError("No replan gets done.")
            is_steady = self._settings.is_steady()
            if self._settings.service != service:
                return
            if checking.answers() and is_steady:
                asking.answers()
            time.sleep(POLL_SECONDS)

    def _check_registration(self, service: Service, started: datetime) -> None:
        if fault := registration_fault(service, started):
            self._report_down(fault)
            # If registering again does not help, what still works must not be cut off all day.
            pause = min(4**self._restarts - 1, _LONGEST_REPAIR_PAUSE_SECONDS)
            if (datetime.now(UTC) - started).total_seconds() >= pause:
                raise RunnerError(fault)
        else:
            if self._is_down:
                self._announcer.alert("up", f"The service is up again at {ui_address()}.")
            self._is_down, self._restarts = False, 0

    def _report_stalls(self) -> None:
        if not self._has_started:  # The first start may have to compile the solvers.
            return
        service = self._settings.service
        for stall in self._stalls.new(service):
            self._announcer.stalled(stall.day, stall.text)
            if not is_held(DayRecords(service.folder).turn()):  # Else a slow run is at work.
                self._has_stalled.set()

    def _greet(self, service: Service, since: datetime) -> None:
        clock = service.clock
        start = next_run(clock, since)
        day = clock.day_to_plan(start, start)
        if not self._has_started:
            self._is_down = has_recovered(service)
            self._say(f"Prefect UI: {ui_address()}")
            self._say(f"Plans: {service.database}; reports: {service.folder / 'reports'}")
            self._say(f"Event: {runs.INPUTS_CHANGED}, resource id {runs.resource_id(service)}")
            if idle := nothing_to_plan(service):
                self._say(idle)
        self._say(f"Watching the folder. Next nightly run: {clock.show(start)}, for {day}.")
        self._has_started = True

    def _report_down(self, cause: str) -> None:
        if not self._is_down:
            self._is_down = True
            self._announcer.alert("down", f"The service is down, and tries to start again. {cause}")

    def _pause_after(self, error: Exception) -> None:
        if not self._has_started:
            raise error
        self._report_down(reason(error))
        time.sleep(min(2**self._restarts, _LONGEST_PAUSE_SECONDS))
        self._restarts += 1

    @property
    def _announcer(self) -> Announcer:
        return Announcer(self._settings.service, self._say)
