"""Notices a server that has gone, within a minute, and lets a short absence pass."""

import time
from collections.abc import Callable

from pmd.service.client.connection import ServerError

_RETRY_SECONDS = 2.0
_PATIENCE_SECONDS = 20.0


class ServerMonitor:
    def __init__(
        self,
        check: Callable[[], None],
        clock: Callable[[], float] = time.monotonic,
        every_seconds: float = 10.0,
    ) -> None:
        self._check = check
        self._clock = clock
        self._every_seconds = every_seconds
        self._next_check = clock()
        self._silent_since: float | None = None

    def answers(self) -> bool:
        """Runs the check if it is due. Raises its ServerError once that has lasted."""
        if (now := self._clock()) >= self._next_check:
            try:
                self._check()
            except ServerError:
                if self._silent_since is None:
                    self._silent_since = now
                elif self._clock() >= self._silent_since + _PATIENCE_SECONDS:
                    raise
                self._next_check = self._clock() + _RETRY_SECONDS
            else:
                self._silent_since, self._next_check = None, self._clock() + self._every_seconds
        return self._silent_since is None
