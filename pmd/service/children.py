"""Child processes that cannot outlive their parent, however it ends.

A child's standard input is a pipe that only its parent holds open. The system closes it when
the parent ends, even by SIGKILL, and the child then ends itself and all that it started.
"""

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeAlias

Child: TypeAlias = "subprocess.Popen[str]"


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
            start_new_session=True,  # Ctrl-C reaches the parent alone, which stops things in order.
        )
    with child:
        try:
            yield child
        finally:
            try:
                if grace_seconds:
                    child.terminate()
                    with suppress(subprocess.TimeoutExpired):
                        child.wait(grace_seconds)
            finally:
                _kill_group(child.pid)
                child.wait()


def end_with_parent() -> None:
    """The first thing that a module run by `child_process` does."""

    def wait_for_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        _kill_group(os.getpid())

    threading.Thread(target=wait_for_parent, daemon=True).start()


def _kill_group(leader: int) -> None:
    with suppress(OSError):
        if sys.platform == "win32":
            os.kill(leader, signal.SIGTERM)
        else:
            os.killpg(leader, signal.SIGKILL)
