"""Reading the database, whoever else has it open."""

import logging
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import duckdb

from pmd.domain.errors import PmdError
from pmd.store.engine import Connection, DatabaseInUse, UnusableDatabase, opened, reason_of
from pmd.store.format.names import use_usual_names
from pmd.store.format.upgrade import is_current, upgrade, version_of
from pmd.store.layout import PATIENCE_SECONDS, Store
from pmd.store.writing import mirror
from pmd.store.writing.copier import copied
from pmd.store.writing.publish import publish
from pmd.store.writing.spool import merge_entries

# DuckDB exempts the database's own files from `enable_external_access`, hence the next line too.
_LOCK_DOWN = """
    SET python_enable_replacements = false;
    SET enable_external_access = false;
    SET disabled_filesystems = 'LocalFileSystem';
    SET lock_configuration = true;
"""


class NoPlans(PmdError):
    """The database is missing or empty."""


class LockedOut(NoPlans):
    """Its plans cannot be read until a client closes it. A new one can still be made."""


@contextmanager
def open_reader(database: Path, *, usual_names: bool = True) -> Iterator[Connection]:
    """A read-only connection with no access to files. It sees the runs that wait, too.

    With `usual_names`, a user's table or view never hides one of pmd's that has the same name.
    """
    store = Store.at(database)
    with ExitStack() as stack:
        try:
            with _between_writes(store):
                connection = _connect(store, stack)
        except (UnusableDatabase, DatabaseInUse, duckdb.Error, OSError) as error:
            raise _unreadable(database, error) from error
        if connection is None:
            state = "holds no plans" if store.database.exists() else "does not exist"
            raise NoPlans(f"{database} {state}; make a plan with `pmd plan` first.")
        if usual_names:
            use_usual_names(connection)
        connection.execute(_LOCK_DOWN)
        try:
            yield connection
        except duckdb.Error as error:  # A damaged block shows only when it is read.
            raise _unreadable(database, error) from error


def _unreadable(database: Path, error: Exception) -> PmdError:
    return PmdError(f"Cannot read {database}: {reason_of(error).rstrip('.!')}.")


@contextmanager
def _between_writes(store: Store) -> Iterator[None]:
    """Let pmd finish a write, and publish what waits. A user who may only read does neither."""
    with ExitStack() as stack:
        if store.folder.is_dir():
            with suppress(OSError):
                stack.enter_context(store.locked("write", PATIENCE_SECONDS))
                publish(store)
        yield


def _connect(store: Store, stack: ExitStack) -> Connection | None:
    """The file itself where it has all there is to read, else a snapshot."""
    if not store.waiting():
        if not store.has_content():
            return None
        with suppress(DatabaseInUse), ExitStack() as attempt:
            connection = attempt.enter_context(opened(store.database, read_only=True))
            if is_current(connection):
                stack.push(attempt.pop_all())
                return connection
            if version_of(connection) == 0:
                return None
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="pmd-")))
    snapshot = _take_snapshot(store, folder)
    if snapshot is None:
        return None
    connection = stack.enter_context(opened(snapshot, read_only=True))
    shutil.rmtree(folder, ignore_errors=True)  # It stays readable, and a kill leaves nothing.
    return connection


def _take_snapshot(store: Store, folder: Path) -> Path | None:
    """A private copy, in the current format and with the waiting runs."""
    entries = store.waiting()
    snapshot = folder / store.database.name
    if store.has_content():
        try:
            _copy_with_logs(store, folder)
        except PermissionError:
            if not mirror.WRITERS_LOCK_OUT_READERS:
                raise
            _copy_mirror(store, snapshot, has_entries=bool(entries))
    with opened(snapshot) as connection:
        if not entries and version_of(connection) == 0:
            return None
        upgrade(connection)
        merge_entries(connection, entries, folder)
    return snapshot


def _copy_mirror(store: Store, snapshot: Path, *, has_entries: bool) -> None:
    """Before the first mirror is made, only the runs that wait can be read."""
    for partial in snapshot.parent.iterdir():
        partial.unlink()
    if store.mirror.exists():
        shutil.copyfile(store.mirror, snapshot)
        return
    held = f"Another program has {store.database} open for writing"
    if not has_entries:
        raise LockedOut(f"{held}; close it there, or connect it read-only.")
    logging.getLogger("pmd").warning("%s, so only the runs made since are seen.", held)


def _copy_with_logs(store: Store, folder: Path) -> None:
    """While a writer leaves the file alone, the file and any start of its log are consistent."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while time.monotonic() < deadline:
        before = store.revision()
        with suppress(FileNotFoundError):  # The writer has just finished with its log.
            for source in (store.database, *store.logs()):
                with copied(source, folder / source.name, keep_writers_out=False):
                    pass
            if store.revision() == before:
                return
        for torn in folder.iterdir():
            torn.unlink()
    raise DatabaseInUse("another program keeps rewriting it")
