"""Moving waiting runs into the database, whoever has it open.

| Clients         | What happens                                                          |
|-----------------|-----------------------------------------------------------------------|
| none            | the runs are appended in place                                        |
| read-only       | they are appended to a copy, which then takes the database's place    |
| one that writes | they wait: its changes would be lost with the file that it has open   |

DuckDB 2.0 reads a file's header just before it locks the file, and does not read it again. A
writer that is held up between the two misses what was written meanwhile, and then overwrites it.
So pmd checks that it has not missed a write, and stays locked for a moment after its own.
"""

import os
import shutil
from pathlib import Path
from time import sleep

import duckdb

from pmd.store.engine import Connection, DatabaseInUse, UnusableDatabase, opened, reason_of
from pmd.store.format.upgrade import current_version, upgrade, version_of
from pmd.store.format.users_views import UsersViews
from pmd.store.layout import PATIENCE_SECONDS, Store, sync
from pmd.store.writing.blank import blank_database
from pmd.store.writing.copier import copied
from pmd.store.writing.mirror import refresh_mirror
from pmd.store.writing.spool import Faults, merge_entries

CAN_REPLACE_OPEN_FILES = os.name == "posix"
_GRACE_SECONDS = 0.2


def publish_pending(database: Path) -> int:
    """Publish the runs that wait, if the database allows it. Returns how many still wait."""
    store = Store.at(database)
    publish_when_free(store)
    return len(store.waiting())


def publish_when_free(store: Store) -> str | None:
    """`publish`, for a caller that has no run of its own to store and must not fail."""
    if not store.waiting():
        return None
    try:
        with store.locked("write", PATIENCE_SECONDS):
            return publish(store)
    except (UnusableDatabase, OSError) as error:
        return reason_of(error)


def publish(store: Store) -> str | None:
    """Publish what waits, and return why not if any still does. Needs the write lock."""
    entries = store.waiting()
    if not entries:
        return None
    try:
        with store.scratch() as scratch:
            faults = _write(store, entries, scratch)
            refresh_mirror(store, scratch)
        for entry in entries:
            if entry not in faults:
                entry.unlink()
    except (DatabaseInUse, duckdb.Error, OSError) as error:
        return reason_of(error)
    return next(iter(faults.values()), None)


def _write(store: Store, entries: list[Path], scratch: Path) -> Faults:
    if store.has_content():
        try:
            return _append_in_place(store, entries, scratch)
        except DatabaseInUse:
            if not CAN_REPLACE_OPEN_FILES:
                raise
    elif not CAN_REPLACE_OPEN_FILES:
        store.database.unlink(missing_ok=True)  # DuckDB refuses an empty file.
    return (_replace if store.database.exists() else _create)(store, entries, scratch)


def _append_in_place(store: Store, entries: list[Path], scratch: Path) -> Faults:
    revision = store.revision()
    with opened(store.database) as connection:
        if store.revision() != revision:
            raise DatabaseInUse("another program has just written to the database")
        faults = _append(connection, entries, scratch)
        sleep(_GRACE_SECONDS)
    return faults


def _create(store: Store, entries: list[Path], scratch: Path) -> Faults:
    draft = scratch / store.database.name
    if blank := blank_database():
        draft.write_bytes(blank)
    faults = _append_to_draft(draft, entries)
    if not store.database.exists():
        for log in store.logs():  # That of a deleted database must not be replayed into this one.
            log.unlink()
    try:
        store.database.hardlink_to(draft)  # Unlike a rename, it spares a file made meanwhile.
    except OSError:
        if store.database.exists():
            return _write(store, entries, scratch)
        draft.rename(store.database)  # This disk has no hard links.
    sync(store.database.parent)
    return faults


def _replace(store: Store, entries: list[Path], scratch: Path) -> Faults:
    draft = scratch / store.database.name
    try:
        with copied(store.database, draft, keep_writers_out=True):
            # A file and its log cannot be replaced in one step, so a kill could part them.
            if store.logs():
                raise DatabaseInUse("another program has the database open")
            if not store.has_content():
                draft.unlink()
            faults = _append_to_draft(draft, entries)
            _give_same_access(store.database, draft)
            # Both files stay locked: a writer that is opening the database may get either.
            with opened(draft, read_only=True):
                draft.replace(store.database)
                sync(store.database.parent)
                sleep(_GRACE_SECONDS)
    except BlockingIOError as error:
        raise DatabaseInUse("another program has the database open for writing") from error
    return faults


def _append_to_draft(draft: Path, entries: list[Path]) -> Faults:
    with opened(draft) as connection:
        faults = _append(connection, entries, draft.parent)
    sync(draft)
    return faults


def _append(connection: Connection, entries: list[Path], scratch: Path) -> Faults:
    if 0 < version_of(connection) < current_version():
        users_views = UsersViews(connection)
        upgrade(connection)
        users_views.renew()
    else:
        upgrade(connection)
    faults = merge_entries(connection, entries, scratch)
    connection.execute("CHECKPOINT")  # Closing would checkpoint too, but hide a full disk.
    return faults


def _give_same_access(original: Path, copy: Path) -> None:
    if not os.access(original, os.W_OK):
        raise PermissionError("the database is write-protected")
    before, after = original.stat(), copy.stat()
    if (before.st_uid, before.st_gid) != (after.st_uid, after.st_gid):
        os.chown(copy, before.st_uid, before.st_gid)
    shutil.copystat(original, copy)
    os.utime(copy)
