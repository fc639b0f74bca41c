"""Tells what each day's input files hold, and whether they have stopped changing.

It polls, since a network share sends no notifications.
"""

import hashlib
import os
import time
import zipfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path, PurePosixPath
from typing import Self, TypeAlias

from pmd.domain.errors import PmdError
from pmd.ingest.folder import name_in
from pmd.service.config import Service
from pmd.service.watch.index import FolderIndex

Fingerprint: TypeAlias = dict[str, str]
"""A digest of each file's content, by its path within the plant folder."""

POLL_SECONDS = 0.5
_PATIENCE_IF_UNFINISHED = 4
_LARGEST_HASHED = 2**30
_LONGEST_WAIT_SECONDS = 3600


@dataclass(frozen=True)
class DayInputs:
    files: Fingerprint
    settled: bool

    @property
    def missing(self) -> list[str]:
        """Which of the files that must arrive each day have not."""
        paths = [PurePosixPath(name.lower()) for name in self.files]
        present = {path.parent.name or path.stem for path in paths}
        needed = ["orders"] if "calendar" in present else ["orders", "capacity"]
        return [kind for kind in needed if kind not in present]


@dataclass(frozen=True)
class _File:
    stamp: tuple[int, ...]
    digest: str
    settled_at: float


class Watcher:
    def __init__(
        self,
        folder: Path,
        settle_seconds: float,
        clock: Callable[[], float] = time.monotonic,
        days: int = 1,
    ) -> None:
        self.index = FolderIndex(folder, days)
        self._folder = folder
        self._settle_seconds = settle_seconds
        self._clock = clock
        self._files: dict[Path, _File] = {}
        self._lists: dict[date, tuple[list[Path], float]] = {}
        self._has_looked = False

    @classmethod
    def of(cls, service: Service, clock: Callable[[], float] = time.monotonic) -> Self:
        return cls(service.folder, service.replan.settle_seconds, clock, service.days)

    def look(self, days: Iterable[date]) -> dict[date, DayInputs]:
        self.index.refresh()
        now = self._clock()
        lists = {day: self._list(day, now) for day in days}
        paths = {path for listed, _ in lists.values() for path in listed}
        files = {path: self._examine(path, now) for path in paths}
        self._lists, self._files, self._has_looked = lists, files, True
        return {
            day: DayInputs(
                {name_in(self._folder, path): files[path].digest for path in listed},
                now >= max([list_settled_at, *(files[path].settled_at for path in listed)]),
            )
            for day, (listed, list_settled_at) in lists.items()
        }

    def wait_until_settled(self, day: date) -> DayInputs:
        deadline = self._clock() + _LONGEST_WAIT_SECONDS
        while not (inputs := self.look([day])[day]).settled:
            if self._clock() > deadline:
                raise PmdError(f"The files for {day} have not stopped changing for an hour.")
            time.sleep(POLL_SECONDS)
        return inputs

    def _list(self, day: date, now: float) -> tuple[list[Path], float]:
        """A file that goes is a change too: an export may be about to write it anew."""
        listed = self.index.files(day)
        before, settled_at = self._lists.get(day, (listed, now))
        return listed, settled_at if listed == before else now + self._settle_seconds

    def _examine(self, path: Path, now: float) -> _File:
        known = self._files.get(path)
        stamp: tuple[int, ...]
        try:
            status = path.stat()
            stamp = (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
            # A share's timestamps are coarse, so only a settled file is taken at their word.
            if known and known.stamp == stamp and now >= known.settled_at:
                return known
            digest, is_finished = _digest(path, status), _looks_finished(path)
            age = max(0.0, time.time() - max(status.st_mtime, status.st_ctime))
        except OSError:
            stamp, digest, is_finished, age = (), "unreadable", False, 0.0
        if known and known.digest == digest:
            return replace(known, stamp=stamp)
        wait = self._settle_seconds * (1 if is_finished else _PATIENCE_IF_UNFINISHED)
        # The share's clock may be wrong, so it counts only for what happened before we looked.
        return _File(stamp, digest, now + wait - (0.0 if self._has_looked else age))


def _digest(path: Path, status: os.stat_result) -> str:
    if status.st_size > _LARGEST_HASHED:
        return f"{status.st_size} bytes at {status.st_mtime_ns}"
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _looks_finished(path: Path) -> bool:
    """A writer that stalls nearly always leaves half a line, or a workbook without its index."""
    if path.suffix.lower() == ".xlsx":
        return zipfile.is_zipfile(path)
    with path.open("rb") as file:
        file.seek(max(0, file.seek(0, os.SEEK_END) - 2))
        return file.read().removesuffix(b"\0").endswith((b"\n", b"\r"))  # UTF-16 adds the zero.
