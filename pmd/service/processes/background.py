"""Chores that go on whatever happens to Prefect."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from pmd.domain.errors import InputError, PmdError


@contextmanager
def repeating(chore: Callable[[], None], seconds: float) -> Iterator[None]:
    """In a thread. A folder or database that is away is for the runs to report."""
    stop = threading.Event()

    def repeat() -> None:
        while not stop.wait(seconds):
            with suppress(InputError, PmdError, OSError):
                chore()

    thread = threading.Thread(target=repeat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join(timeout=10)
