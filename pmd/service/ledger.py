"""What the service has dealt with. Whatever is not written here is done again."""

from datetime import date, datetime
from pathlib import Path
from typing import Literal

from filelock import FileLock
from pydantic import BaseModel

from pmd.service.state import state_folder, write_whole
from pmd.service.watcher import Fingerprint


class Entry(BaseModel):
    files: Fingerprint
    status: Literal["planned", "refused"]


class Ledger:
    """A file for each fact, so that each is replaced whole. A damaged one counts as absent."""

    def __init__(self, folder: Path) -> None:
        self._folder = state_folder(folder)

    def turn(self) -> FileLock:
        """Held from reading a day's entry to writing it, so that two runs do not both plan it."""
        return FileLock(self._folder / "turn.lock")

    def entry(self, day: date) -> Entry | None:
        try:
            return Entry.model_validate_json(self._entry_file(day).read_bytes())
        except (FileNotFoundError, ValueError):
            return None

    def has_dealt_with(self, day: date, files: Fingerprint) -> bool:
        entry = self.entry(day)
        return entry is not None and entry.files == files

    def record(self, day: date, entry: Entry) -> None:
        write_whole(self._entry_file(day), entry.model_dump_json())

    def forget(self, day: date) -> None:
        self._entry_file(day).unlink(missing_ok=True)

    def nightly_due(self) -> datetime | None:
        """When the first nightly run that has not ended was, or is, to start."""
        try:
            return datetime.fromisoformat((self._folder / "nightly-due").read_text("utf-8"))
        except (FileNotFoundError, ValueError):
            return None

    def set_nightly_due(self, moment: datetime) -> None:
        write_whole(self._folder / "nightly-due", moment.isoformat())

    def _entry_file(self, day: date) -> Path:
        return self._folder / "days" / f"{day}.json"
