"""Notices input that stays unplanned, whatever the cause. It asks nothing of Prefect."""

import time
from collections.abc import Callable
from datetime import date
from typing import NamedTuple, TypeAlias

from pmd.service.config import Service
from pmd.service.watch.changes import as_cause, changed_files
from pmd.service.watch.day_records import DayRecords
from pmd.service.watch.watcher import Watcher

_Wait: TypeAlias = tuple[date, str]
"""A day and the files that it was last run on, so that each run starts the wait anew."""


class Stall(NamedTuple):
    day: date
    text: str


class Stalls:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._watching: tuple[Service, Watcher] | None = None
        self._waiting_since: dict[_Wait, float] = {}
        self._reported: set[_Wait] = set()

    def new(self, service: Service) -> list[Stall]:
        """Each is given once."""
        try:
            causes, days = self._unplanned(service)
        except OSError as error:
            cause = f"The folder cannot be read ({error.strerror}), and any new input"
            causes, days = {(service.clock.today(), "unreadable"): cause}, 1
        now, limit = self._clock(), service.longest_wait(days, is_served=True)
        self._waiting_since = {wait: self._waiting_since.get(wait, now) for wait in causes}
        stalled = {wait for wait, since in self._waiting_since.items() if now > since + limit}
        new, self._reported = sorted(stalled - self._reported), stalled
        return [
            Stall(wait[0], f"{causes[wait]} has waited {limit:,.0f} s for a plan.") for wait in new
        ]

    def _unplanned(self, service: Service) -> tuple[dict[_Wait, str], int]:
        """What waits, and how many days have orders."""
        if not self._watching or self._watching[0] != service:
            self._watching = service, Watcher.of(service, self._clock)
        watcher, records = self._watching[1], DayRecords(service.folder)
        watcher.index.refresh()
        looked = watcher.look(watcher.index.days_from(service.clock.today()))
        causes = {}
        for day, inputs in looked.items():
            if records.needs_run(day, inputs):
                record = records.read(day)
                cause = as_cause(changed_files(record, inputs.files), inputs.files)
                causes[day, str(record.files if record else {})] = cause or "The input"
        return causes, len(looked)
