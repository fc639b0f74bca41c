"""Decides when to ask for a replan."""

import time
from collections.abc import Callable
from datetime import date

from pmd.domain.errors import InputError
from pmd.service.config import Service
from pmd.service.watch.day_records import DayRecords
from pmd.service.watch.watcher import Fingerprint, Watcher
from pmd.service.wording import reason

_FIRST_REMINDER_SECONDS = 15.0
_LONGEST_REMINDER_SECONDS = 3600.0


class Backlog:
    """The days whose files are settled, and not the ones last planned or refused."""

    def __init__(
        self,
        service: Service,
        say: Callable[[str], None],
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._service = service
        self._say = say
        self._clock = clock
        self._records = DayRecords(service.folder)
        self._watcher = Watcher.of(service, clock)
        self._asked_for: dict[date, Fingerprint] = {}
        self._days: set[date] = set()
        self._remarks: set[str] = set()
        self._last_remarks: set[str] = set()
        self._asked_at = clock()
        self._patience = _FIRST_REMINDER_SECONDS

    def ask(self, replan: Callable[[list[date]], None], remind: Callable[[], bool]) -> None:
        """Ask once for each change, and then ever more seldom for as long as it is not done.

        The reminders make up for a lost event, and for a run that failed through no fault of
        its input; `remind` is false while a run is under way. If either raises, or the folder is
        away, the next call tries again.
        """
        try:
            owed, now = self._owed(), self._clock()
            if any(self._asked_for.get(day) != files for day, files in owed.items()):
                replan(sorted(owed))
                self._asked_at, self._patience = now, _FIRST_REMINDER_SECONDS
            elif owed and now >= self._asked_at + self._patience and remind():
                self._asked_at = now
                self._patience = min(4 * self._patience, _LONGEST_REMINDER_SECONDS)
            self._asked_for = owed
        except (InputError, OSError) as error:
            self._remark(f"Replanning has to wait. {reason(error)}")
        self._last_remarks, self._remarks = self._remarks, set()

    def _owed(self) -> dict[date, Fingerprint]:
        index, today = self._watcher.index, self._service.clock.today()
        index.refresh()
        days = index.days_from(today)
        for day in sorted(self._days - set(days)):
            if day >= today:
                self._say(f"{day}: its orders file was removed. Any plan for it stays as it is.")
        self._days = set(days)
        for day in {today, *days}:
            for issue in index.not_read(day):  # Else a misnamed rush order would pass in silence.
                self._remark(str(issue))
        looked = self._watcher.look(days)
        settled = {day: inputs for day, inputs in looked.items() if inputs.settled}
        for day, inputs in settled.items():
            if inputs.missing:
                self._remark(f"{day}: waiting for the {' and '.join(inputs.missing)} file.")
        return {
            day: inputs.files
            for day, inputs in settled.items()
            if self._records.needs_run(day, inputs)
        }

    def _remark(self, text: str) -> None:
        """Once for as long as it holds, not at every look."""
        if text not in self._last_remarks and text not in self._remarks:
            self._say(text)
        self._remarks.add(text)
