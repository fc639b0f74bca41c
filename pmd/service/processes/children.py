"""Child processes that cannot outlive their parent, however it ends.

A child's standard input is a pipe that only its parent holds open. The system closes it when
the parent ends, even by SIGKILL, and the child then ends itself and all that it started.
"""

import os
import select
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeAlias

Child: TypeAlias = "subprocess.Popen[str]"

_PEEK_SECONDS = 0.5


@contextmanager
def child_process(
    module: str,
    arguments: Sequence[str] = (),
    *,
    environment: Mapping[str, str],
    log: Path,
    grace_seconds: float = 0.0,
) -> Iterator[Child]:
    """Run a module for the length of the block, its output piped and its errors in `log`."""
    with log.open("ab") as errors:
        child = subprocess.Popen(
            # -P: a stray logging.py in the working directory must not be imported.
            [sys.executable, "-P", "-m", module, *arguments],
            env={**os.environ, **environment, "PYTHONIOENCODING": "utf-8:backslashreplace"},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            encoding="utf-8",
            errors="replace",
            # Ctrl-C reaches the parent alone, which stops things in order.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
    with child:
        try:
            yield child
        finally:
            try:
                # On Windows that would end the child at once, and orphan what it started.
                if grace_seconds and sys.platform != "win32":
                    child.terminate()
                    with suppress(subprocess.TimeoutExpired):
                        child.wait(grace_seconds)
            finally:
                _kill_tree(child.pid)
                child.wait()


def first_line(child: Child, seconds: float) -> str:
    """Empty if the child ends without one, or hangs, and is then killed."""
    assert child.stdout
    timer = threading.Timer(seconds, _kill_tree, [child.pid])
    timer.start()
    try:
        return child.stdout.readline().strip()
    finally:
        timer.cancel()


def end_with_parent() -> None:
    """The first thing that a module run by `child_process` does."""

    def end() -> None:
        _wait_until_closed(sys.stdin.fileno())
        _kill_tree(os.getpid())

    threading.Thread(target=end, daemon=True).start()


def _wait_until_closed(pipe: int) -> None:
    """Without reading: on Windows a pending read of standard input deadlocks `import numpy`."""
    if sys.platform == "win32":
        import _winapi
        import msvcrt

        with suppress(OSError):
            while True:
                _winapi.PeekNamedPipe(msvcrt.get_osfhandle(pipe))
                time.sleep(_PEEK_SECONDS)
    else:
        select.select([pipe], [], [])


def _kill_tree(leader: int) -> None:
    if sys.platform == "win32":
        with suppress(OSError):
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(leader)], capture_output=True)
        with suppress(OSError):
            os.kill(leader, signal.SIGTERM)
    else:
        with suppress(OSError):
            os.killpg(leader, signal.SIGKILL)
