"""Follows pmd.toml while the service runs."""

import time
from collections.abc import Callable

from pmd.domain.errors import InputError, PmdError
from pmd.service.config import Service
from pmd.service.wording import reason


class Reloader:
    """`service` has the last settings that were valid, and stayed so for a while."""

    def __init__(
        self,
        service: Service,
        say: Callable[[str], None],
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.service = service
        self._say = say
        self._clock = clock
        self._accepted: Service | str = service
        self._seen: Service | str = service
        self._seen_since = clock()

    def is_steady(self) -> bool:
        """Look at the file. False while a change may still be half written."""
        found, now = self._read(), self._clock()
        if found != self._seen:
            self._seen, self._seen_since = found, now
        if found == self._accepted:
            return True
        if now < self._seen_since + self.service.replan.settle_seconds:
            return False
        self._accepted = found
        if isinstance(found, Service):
            self.service = found
        else:
            self._say(
                f"{found}. The schedule stays as it was; runs are refused until it is mended."
            )
        return True

    def _read(self) -> Service | str:
        """The new settings, or what is wrong with them."""
        service = self.service
        if not service.folder.is_dir():  # A share that is away has not gone back to the defaults.
            return self._accepted
        try:
            return Service.load(service.folder, service.database, service.name)
        except (InputError, PmdError) as error:
            return reason(error).rstrip(".")
