"""The files around a database, and the locks on them."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock

from pmd.domain.errors import PmdError
from pmd.store.engine import is_unicode, reason_of

PATIENCE_SECONDS = 30
"""How long to wait for a writer, where there is a way on without it."""


@dataclass(frozen=True)
class Store:
    """A database, and beside it pmd's folder of locks and of runs waiting to be published."""

    database: Path

    @classmethod
    def at(cls, database: Path) -> "Store":
        """Links are followed, so that every name of a file shares its locks and stays a link."""
        store = cls(Path(os.path.realpath(database)))
        if store.database.is_dir():
            raise PmdError(f"{database} is a folder, not a database.")
        if not is_unicode(str(store.database)):
            raise PmdError(f"DuckDB cannot open {database}: its path is not valid UTF-8.")
        if "?" in "".join(store.database.parts[1:]):  # It would take the rest for a URL's query.
            raise PmdError(f"DuckDB cannot write to {store.database}: its path has a `?` in it.")
        return store

    @property
    def folder(self) -> Path:
        return self.database.with_name(f"{self.database.name}.pmd")

    @property
    def mirror(self) -> Path:
        """The database as last published, where a client that writes locks out every reader."""
        return self.folder / "mirror.duckdb"

    def has_content(self) -> bool:
        return self.database.is_file() and self.database.stat().st_size > 0

    def revision(self) -> tuple[int, int, int]:
        """Changes whenever the database's file does."""
        status = self.database.stat()
        return status.st_ino, status.st_size, status.st_mtime_ns

    def logs(self) -> list[Path]:
        """DuckDB's write-ahead logs: changes that are committed but not yet in the file."""
        endings = (".wal", ".wal.checkpoint", ".wal.recovery")
        paths = [self.database.with_name(self.database.name + ending) for ending in endings]
        return [path for path in paths if path.exists()]

    def waiting(self) -> list[Path]:
        """The runs that wait to be published, oldest first."""
        return sorted(self.folder.glob("[0-9]*-*.run"))

    @contextmanager
    def locked(self, name: str, timeout: float = -1) -> Iterator[None]:
        """The operating system holds the lock, so it ends with the process."""
        if not self.folder.is_dir():
            self.folder.mkdir(parents=True, exist_ok=True)
            sync(self.folder.parent)
        with FileLock(self.folder / f"{name}.lock", timeout=timeout, thread_local=False):
            yield

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        """An empty folder on the database's disk, for the holder of the write lock."""
        for left_by_a_kill in self.folder.glob("scratch-*"):
            shutil.rmtree(left_by_a_kill, ignore_errors=True)
        with tempfile.TemporaryDirectory(
            prefix="scratch-", dir=self.folder, ignore_cleanup_errors=True
        ) as folder:
            yield Path(folder)


@contextmanager
def planning_lock(database: Path) -> Iterator[None]:
    """Held from reading the previous plan to storing the next, so that runs queue."""
    with ExitStack() as stack:
        try:
            stack.enter_context(Store.at(database).locked("planning"))
        except OSError as error:
            raise PmdError(f"Cannot write beside {database}: {reason_of(error)}.") from error
        yield


def sync(path: Path) -> None:
    """Have a file's content, or a folder's list of names, survive a power cut."""
    if path.is_dir():
        with suppress(OSError):  # Windows and some network disks cannot, and need not.
            _fsync(path, os.O_RDONLY)
    else:
        _fsync(path, os.O_RDWR)


def _fsync(path: Path, flags: int) -> None:
    descriptor = os.open(path, flags)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
