"""Telling the user when Numba has to compile, and only then."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import cast

from numba.core import event


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self, function: object, announce: Callable[[], None]) -> None:
        self._function, self._announce = function, announce

    def on_start(self, started: event.Event) -> None:
        if started.data["dispatcher"] is self._function:
            self._announce()

    def on_end(self, ended: event.Event) -> None:
        pass


def announcing_compilation(
    function: object, message: str, notify: Callable[[str], None] | None
) -> AbstractContextManager[object]:
    announcer = _Announcer(function, lambda: notify(message) if notify else None)
    return cast(AbstractContextManager[object], event.install_listener("numba:compile", announcer))
