"""Which files each day was last planned from, or refused for. What is not here is done again."""

from datetime import date
from pathlib import Path
from typing import Literal, TypeAlias

from filelock import FileLock
from pydantic import BaseModel

from pmd.service.state import state_folder, write_whole
from pmd.service.watch.watcher import DayInputs, Fingerprint

Status: TypeAlias = Literal["planned", "refused", "incomplete", "failed"]
"""Incomplete: a file that the run needs has not come. Failed: a run after these files did."""


class DayRecord(BaseModel):
    files: Fingerprint
    status: Status


class DayRecords:
    """A file for each day, so that each is replaced whole. A damaged one counts as absent."""

    def __init__(self, folder: Path) -> None:
        self._folder = state_folder(folder)

    def turn(self) -> FileLock:
        """Held from reading a day's record to writing it, so that two runs do not both plan it."""
        return FileLock(self._folder / "turn.lock")

    def read(self, day: date) -> DayRecord | None:
        try:
            return DayRecord.model_validate_json(self._file(day).read_bytes())
        except (FileNotFoundError, ValueError):
            return None

    def needs_run(self, day: date, inputs: DayInputs) -> bool:
        """A day that no run has seen waits until its own files are there."""
        if (record := self.read(day)) is None:
            return not inputs.missing
        return record.status == "failed" or record.files != inputs.files

    def write(self, day: date, record: DayRecord) -> None:
        write_whole(self._file(day), record.model_dump_json())

    def mark_failed(self, day: date) -> None:
        if record := self.read(day):
            self.write(day, DayRecord(files=record.files, status="failed"))

    def forget(self, day: date) -> None:
        self._file(day).unlink(missing_ok=True)

    def _file(self, day: date) -> Path:
        return self._folder / "days" / f"{day}.json"
