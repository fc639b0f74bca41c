"""The service's own files in a plant folder. None of them holds a secret."""

import os
import time
from pathlib import Path

from filelock import FileLock, Timeout

from pmd.domain.folder import default_database
from pmd.store.layout import Store

_REPLACE_PAUSES = (0.05, 0.2, 1.0)


def state_folder(folder: Path) -> Path:
    return folder / ".pmd"


def address_file(folder: Path) -> Path:
    """Holds the API address of the server that the running service uses."""
    return state_folder(folder) / "server-url"


def service_lock(folder: Path) -> FileLock:
    """The operating system holds it, so a killed service does not block the next."""
    return FileLock(state_folder(folder) / "service.lock")


def is_held(lock: FileLock) -> bool:
    """A user who may not take the lock has to assume so."""
    if not Path(lock.lock_file).exists():
        return False
    try:
        with lock.acquire(timeout=0):
            return False
    except (Timeout, OSError):
        return True


def note_plant_folder(database: Path, folder: Path) -> None:
    """So that `pmd status --db` finds the input of a database that is kept elsewhere."""
    if database != default_database(folder):
        database.parent.mkdir(parents=True, exist_ok=True)
        write_whole(_folder_note(database), str(folder))


def plant_folder_of(database: Path) -> Path | None:
    try:
        folder = Path(_folder_note(database).read_text("utf-8"))
    except (OSError, ValueError):
        return database.parent if database == default_database(database.parent) else None
    return folder if folder.is_dir() else None


def _folder_note(database: Path) -> Path:
    return Store.at(database).folder / "plant-folder"


def write_whole(path: Path, text: str) -> None:
    """Write so that a reader, or a kill at any moment, finds the old text or the new."""
    path.parent.mkdir(exist_ok=True)
    draft = path.with_suffix(".tmp")
    with draft.open("w", encoding="utf-8") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    for pause in _REPLACE_PAUSES:
        try:
            draft.replace(path)
            return
        except PermissionError:  # Windows cannot replace a file while someone reads it.
            time.sleep(pause)
    draft.replace(path)
