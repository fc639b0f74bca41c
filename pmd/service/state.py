"""The service's own files in a plant folder. None of them holds a secret."""

import os
from pathlib import Path


def state_folder(folder: Path) -> Path:
    return folder / ".pmd"


def address_file(folder: Path) -> Path:
    """Holds the API address of the server that the running service uses."""
    return state_folder(folder) / "server-url"


def write_whole(path: Path, text: str) -> None:
    """Write so that a reader, or a kill at any moment, finds the old text or the new."""
    path.parent.mkdir(exist_ok=True)
    draft = path.with_suffix(".tmp")
    with draft.open("w", encoding="utf-8") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)
