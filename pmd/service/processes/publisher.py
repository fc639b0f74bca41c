"""Publishes the plans that had to wait for a client to let go of the database."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path

from pmd.service.processes.background import repeating
from pmd.store import publish_pending


def publishing(
    database: Path, say: Callable[[str], None], seconds: float = 1.0
) -> AbstractContextManager[None]:
    waiting = 0

    def publish() -> None:
        nonlocal waiting
        before, waiting = waiting, publish_pending(database)
        if before and not waiting:
            say("The runs that waited are now in the database.")

    return repeating(publish, seconds)
