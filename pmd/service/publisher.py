"""Publishes the plans that had to wait for a client to let go of the database."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pmd.domain.errors import PmdError
from pmd.store import publish_pending


@contextmanager
def publishing(database: Path, say: Callable[[str], None], seconds: float = 1.0) -> Iterator[None]:
    """In a thread, so that it goes on whatever happens to Prefect."""
    stop = threading.Event()

    def publish() -> None:
        waiting = 0
        while not stop.wait(seconds):
            with suppress(PmdError, OSError):  # The run that had to wait has said why.
                before, waiting = waiting, publish_pending(database)
                if before and not waiting:
                    say("The runs that waited are now in the database.")

    thread = threading.Thread(target=publish, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join(timeout=10)
