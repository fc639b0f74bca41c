"""Copies a database in a child process.

DuckDB's locks are POSIX locks, which belong to a process and all end when it closes any
descriptor of the file. Opening the file here would unlock this process's other connections, and
a lock taken here would end whenever one of them closed.
"""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO


@contextmanager
def copied(source: Path, target: Path, *, keep_writers_out: bool) -> Iterator[None]:
    """With `keep_writers_out`, a reader's lock is held from before the copy until the block ends.

    Raises `BlockingIOError` if a writer has the file already.
    """
    arguments = [str(source), str(target), str(int(keep_writers_out))]
    command = [sys.executable, "-I", "-S", __file__, *arguments]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as child:
        assert child.stdout
        answer = child.stdout.readline()
        if not answer:
            raise OSError("the copy of the database was interrupted")
        if code := int(answer):
            raise OSError(code, os.strerror(code))
        yield


def _copy_and_hold(source: Path, target: Path, keep_writers_out: bool) -> None:
    try:
        with source.open("rb") as original:
            if keep_writers_out:
                import fcntl

                fcntl.lockf(original, fcntl.LOCK_SH | fcntl.LOCK_NB)
            with target.open("wb") as copy:
                _copy(original, copy)
            print(0, flush=True)
            sys.stdin.read()  # Until the parent is done, or dead.
    except OSError as error:
        print(error.errno, flush=True)


def _copy(original: BinaryIO, copy: BinaryIO) -> None:
    if sys.platform == "linux":
        with suppress(OSError):  # Far quicker, but not on every disk. The plain copy does the rest.
            while os.copy_file_range(original.fileno(), copy.fileno(), 1 << 30):
                pass
    shutil.copyfileobj(original, copy)


if __name__ == "__main__":
    _copy_and_hold(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3] == "1")
