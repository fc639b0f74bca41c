"""Stores runs, each in a forked process that may come to harm. Forking saves the imports.

Each line of input is `RUN_ID HARM N DATABASE`, where the harm is `kill` (at the Nth step of
writing) or `disk` (no file may grow past N bytes). Each line of output says how that run ended.
"""

import os
import resource
import signal
import sys
from collections import Counter
from pathlib import Path

from pmd.domain.errors import PmdError
from pmd.store import save_run
from pmd.store.writing import blank, publish, spool
from tests.store.runs import make_run

OUTCOMES = {0: "published", 10: "waiting", 11: "not stored", -signal.SIGKILL: "killed"}


def kill_at(step):
    """A step is one of the first two visits to a line of the modules that write."""
    visits = Counter()

    def trace(frame, event, _):
        if frame.f_code.co_filename not in (spool.__file__, publish.__file__):
            return None
        visits[frame.f_code, frame.f_lineno] += event == "line"
        if sum(min(count, 2) for count in visits.values()) == step:
            os.kill(os.getpid(), signal.SIGKILL)
        return trace

    sys.settrace(trace)


def fill_disk_at(size):
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def store(database, run):
    try:
        return 0 if save_run(database, run).published else 10
    except PmdError:
        return 11


if __name__ == "__main__":
    blank.blank_database()  # Once, and not in every fork.
    for line in sys.stdin:
        run_id, harm, number, database = line.rstrip("\n").split(maxsplit=3)
        run = make_run(run_id)
        if not (child := os.fork()):
            {"kill": kill_at, "disk": fill_disk_at}[harm](int(number))
            os._exit(store(Path(database), run))
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        print(OUTCOMES.get(status, f"crashed with {status}"), flush=True)
