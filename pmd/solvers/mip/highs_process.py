"""Branch and bound in a process of its own: on a large model HiGHS can miss its time limit."""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from pmd.model import Floats
from pmd.solvers.mip.highs import Limits, Report, branch_and_bound
from pmd.solvers.mip.matrix import Matrix


def branch_and_bound_apart(
    matrix: Matrix,
    start: Floats | None,
    limits: Limits,
    report: Callable[[Report], None],
    is_stopping: Callable[[], bool],
) -> str | None:
    """Returns a warning for the user if the process died, and the caller then has time to spare.

    What it reported until then still holds.
    """
    command = [sys.executable, "-P", "-m", __name__]
    pipe, was_stopped = subprocess.PIPE, threading.Event()
    try:
        child = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
    except OSError as error:
        return _warning(f"could not start ({error.strerror})")

    def kill_when_stopping() -> None:
        while child.poll() is None:
            if is_stopping():
                was_stopped.set()
                child.kill()
            time.sleep(0.01)

    # Writing to a dead process raises a broken pipe, or on Windows an invalid argument.
    with suppress(OSError), child:
        assert child.stdin and child.stdout
        threading.Thread(target=kill_when_stopping, daemon=True).start()
        pickle.dump((matrix, start, limits), child.stdin)
        child.stdin.flush()
        with suppress(EOFError, pickle.UnpicklingError):
            while True:
                report(Report(*pickle.load(child.stdout)))
    status = child.wait()
    if status == 0 or was_stopped.is_set():
        return None
    cause = f"signal {-status}" if status < 0 else f"exit status {status}"
    return _warning(f"ended early with {cause}, perhaps for lack of memory")


def _warning(event: str) -> str:
    return f"HiGHS {event}. The search went on without it, so the gap may be wider than usual"


def _serve_parent() -> None:
    matrix, start, limits = pickle.load(sys.stdin.buffer)
    reports = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # HiGHS prints some diagnostics whatever its options say.

    def exit_with_parent() -> None:
        os.read(0, 1)
        os._exit(0)

    def report(news: Report) -> None:
        pickle.dump(tuple(news), reports)
        reports.flush()

    threading.Thread(target=exit_with_parent, daemon=True).start()
    branch_and_bound(matrix, start, limits, report, lambda: False)


if __name__ == "__main__":
    _serve_parent()
