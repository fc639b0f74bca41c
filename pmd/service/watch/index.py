"""Which files each day reads, worked out again only when a name in the folder changes."""

import os
from datetime import date
from functools import cache, partial
from pathlib import Path

from pmd.domain.errors import Issue
from pmd.ingest import input_files, order_days
from pmd.ingest.folder import DAILY_TABLES, list_folder
from pmd.service.config import Service


def days_ahead(service: Service) -> list[date]:
    """Today and the later days, as far as they have orders."""
    return FolderIndex(service.folder).days_from(service.clock.today())


class FolderIndex:
    """With years of files in the folder, sorting them out at every look would keep a core busy."""

    def __init__(self, folder: Path, days: int = 1) -> None:
        self._folder = folder
        self._names: set[tuple[str, bool]] | None = None
        self._order_days = cache(partial(order_days, folder))
        self._input_files = cache(partial(input_files, folder, days=days))
        self._listing = cache(partial(list_folder, folder, days=days))

    def refresh(self) -> None:
        entries = list(os.scandir(self._folder))
        for home in [entry for entry in entries if entry.name.lower() in DAILY_TABLES]:
            entries += os.scandir(home) if home.is_dir() else ()
        if (names := {(entry.path, entry.is_file()) for entry in entries}) != self._names:
            self._names = names
            for answers in (self._order_days, self._input_files, self._listing):
                answers.cache_clear()

    def days_from(self, first: date) -> list[date]:
        """The days that have orders."""
        return [day for day in self._order_days() if day >= first]

    def files(self, day: date) -> list[Path]:
        return self._input_files(day)

    def not_read(self, day: date) -> list[Issue]:
        return [issue for issue in self._listing(day).issues if issue.severity == "warning"]
