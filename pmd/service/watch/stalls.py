"""Notices input that stays unplanned, whatever the cause. It asks nothing of Prefect."""

import time
from collections.abc import Callable
from datetime import date
from typing import NamedTuple

from pmd.service.config import Service
from pmd.service.watch.changes import as_cause, changed_files
from pmd.service.watch.day_records import DayRecords
from pmd.service.watch.watcher import Watcher


class Stall(NamedTuple):
    day: date
    text: str


class Stalls:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._watching: tuple[Service, Watcher] | None = None
        self._waiting_since: dict[tuple[date, str], float] = {}
        self._reported: set[tuple[date, str]] = set()

    def new(self, service: Service) -> list[Stall]:
        """Each is given once. A day's wait starts anew when a run has dealt with its files."""
        if not self._watching or self._watching[0] != service:
            self._watching = service, Watcher.of(service, self._clock)
        watcher, records, now = self._watching[1], DayRecords(service.folder), self._clock()
        watcher.index.refresh()
        looked = watcher.look(watcher.index.days_from(service.timetable.today()))
        causes = {}
        for day, inputs in looked.items():
            if records.needs_run(day, inputs):
                record = records.read(day)
                wait = day, str(record.files if record else {})
                causes[wait] = as_cause(changed_files(record, inputs.files), inputs.files)
        self._waiting_since = {wait: self._waiting_since.get(wait, now) for wait in causes}
        limit = service.longest_wait(len(looked), is_served=True)
        stalled = {wait for wait, since in self._waiting_since.items() if now > since + limit}
        new, self._reported = sorted(stalled - self._reported), stalled
        return [
            Stall(day, f"{causes[day, files] or 'Its input'} has waited {limit:,.0f} s for a plan.")
            for day, files in new
        ]
