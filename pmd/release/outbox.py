"""Writing to the outbox. Each change is one rename, so a kill leaves it whole or absent."""

import csv
import logging
import shutil
from collections.abc import Collection, Mapping, Sequence
from datetime import date
from itertools import count
from pathlib import Path

from pmd.domain.errors import InputError, Issue
from pmd.domain.folder import default_database
from pmd.domain.outbox import OUTBOX, RECORD, RETURNS, Release, Returns, releases_in
from pmd.store import planning_lock
from pmd.store.layout import sync

_UNDONE, _DRAFT = "undone", ".writing"


def next_name(folder: Path, day: date) -> str:
    """Nor that of one which was undone: the ERP may have imported it all the same."""
    names = (f"PMD-{day:%y%m%d}-R{number}" for number in count(1))
    homes = folder / OUTBOX, folder / OUTBOX / _UNDONE
    return next(name for name in names if not any((home / name).exists() for home in homes))


def write_release(
    folder: Path, release: Release, files: Mapping[str, Sequence[Mapping[str, object]]]
) -> list[Path]:
    draft, home = folder / OUTBOX / _DRAFT, folder / OUTBOX / release.name
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir(parents=True)
    for name, rows in files.items():
        with (draft / name).open("w", encoding="utf-8", newline="") as file:
            columns = list(dict.fromkeys(column for row in rows for column in row))
            writer = csv.DictWriter(file, columns, quoting=csv.QUOTE_NONNUMERIC)
            writer.writeheader()
            writer.writerows(rows)
    (draft / RECORD).write_text(release.model_dump_json(indent=1), "utf-8")
    for path in (*draft.iterdir(), draft):
        sync(path)
    draft.rename(home)
    sync(home.parent)
    return [home / name for name in files]


def undo_release(folder: Path, name: str, database: Path | None = None) -> Path:
    """Its work no longer counts, except as far as the ERP's exports have it. Gives its new home."""
    names = sorted(path.name for path in (folder / OUTBOX).glob("PMD-*"))
    if name not in names:
        others = f"the latest are {', '.join(names[-5:])}" if names else "it has none"
        raise InputError([Issue("error", OUTBOX, f"there is no release {name!r}; {others}")])
    home = folder / OUTBOX / _UNDONE / name
    with planning_lock(database or default_database(folder)):
        home.parent.mkdir(exist_ok=True)
        (folder / OUTBOX / name).rename(home)
        sync(folder / OUTBOX)
    return home


def note_returns(folder: Path, names: Collection[str], day: date) -> None:
    """So that work does not count again once the ERP has closed it, and exports it no more."""
    for release, returns in releases_in(folder) if names else ():
        own = {x.name for x in release.work_orders} | {x.name for x in release.purchases}
        if new := {name: day for name in own if name in names and name not in returns}:
            path = folder / OUTBOX / release.name / RETURNS
            try:
                path.with_suffix(".tmp").write_bytes(Returns.dump_json(returns | new, indent=1))
                sync(path.with_suffix(".tmp"))
                path.with_suffix(".tmp").replace(path)
            except OSError as error:
                message = "Cannot write %s (%s), so its work counts again once the ERP closes it."
                logging.getLogger("pmd").warning(message, path, error.strerror)
