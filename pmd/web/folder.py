"""Trying changes on a stand-in for the plant folder, and saving them in the folder itself."""

import os
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from fnmatch import fnmatch
from pathlib import Path
from typing import TypeAlias
from uuid import uuid4

from pmd.domain.errors import InputError, Issue
from pmd.store.layout import sync

REPLACED = ".replaced"
"""Where the page keeps each file that it has replaced."""
_NO_INPUT = (".*", "*.duckdb*", "*.html", "reports")

Changes: TypeAlias = Mapping[str, bytes | None]
"""By name within the folder, a file's new content, or None to take it away."""
Fingerprint: TypeAlias = frozenset[tuple[str, int, int]]


def refusal(message: str, file: str = "") -> InputError:
    return InputError([Issue("error", file, message)])


def fingerprint(folder: Path) -> Fingerprint:
    """It differs once any file that a run could read has changed."""
    return frozenset(
        (str(path), (status := path.stat()).st_size, status.st_mtime_ns) for path in _files(folder)
    )


@contextmanager
def stand_in(folder: Path) -> Iterator[Path]:
    """A folder with the same files. Replace one of them; never write into it."""
    with tempfile.TemporaryDirectory(prefix="pmd-draft-") as name:
        for path in _files(folder):
            link = Path(name) / path.relative_to(folder)
            link.parent.mkdir(parents=True, exist_ok=True)
            try:
                link.symlink_to(path.absolute())
            except OSError:  # Windows allows links only to some users.
                shutil.copyfile(path, link)
        yield Path(name)


def save(folder: Path, changes: Changes) -> None:
    """Each file is replaced whole or not at all, and its old content is kept first."""
    kept = folder / REPLACED / f"{datetime.now():%Y-%m-%d_%H%M%S}_{uuid4().hex[:4]}"
    written: dict[str, Path] = {}
    try:
        for name, content in changes.items():
            path = folder / name
            if not path.parent.resolve().is_relative_to(folder.resolve()):
                raise refusal("it lies outside the plant folder, so the page leaves it alone", name)
            if path.exists():
                (kept / name).parent.mkdir(parents=True, exist_ok=True)
                sync(shutil.copyfile(path, kept / name))
            if content is not None:
                path.parent.mkdir(parents=True, exist_ok=True)
                written[name] = path.with_name(f".{uuid4().hex}.tmp")
                written[name].write_bytes(content)
                sync(written[name])
        for name, draft in written.items():
            draft.replace(folder / name)
        for name in changes.keys() - written.keys():
            (folder / name).unlink(missing_ok=True)
    finally:
        for draft in written.values():
            draft.unlink(missing_ok=True)


def _files(folder: Path, depth: int = 3) -> Iterator[Path]:
    for entry in os.scandir(folder):
        if any(fnmatch(entry.name, pattern) for pattern in _NO_INPUT):
            continue
        if entry.is_file():
            yield Path(entry)
        elif entry.is_dir() and depth > 1:
            yield from _files(Path(entry), depth - 1)
