"""The Prefect server of a service: its own, or the one at PREFECT_API_URL."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from prefect.settings import get_current_settings

from pmd.domain.errors import PmdError
from pmd.service.client.connection import check_server, using_server
from pmd.service.processes.guard import is_loopback
from pmd.service.processes.server import LocalServer, local_server, server_home


@dataclass(frozen=True)
class Hosting:
    name: str
    host: str
    port: int

    @property
    def home(self) -> Path:
        return server_home(self.name)

    @contextmanager
    def server(self) -> Iterator[LocalServer | None]:
        """Points this process at the server. Gives it if it is ours, and then it is starting."""
        if get_current_settings().api.url:
            check_server()
            yield None
            return
        self._require_password()
        home = self.home
        # Prefect would unpack its UI into the installed package, which may be read-only.
        ui = {"PREFECT_SERVER_UI_STATIC_DIRECTORY": str(home.parent / ".ui")}
        with (
            local_server(home, home / "server.log", ui, host=self.host, port=self.port) as own,
            using_server(own.api_url),
        ):
            yield own

    def _require_password(self) -> None:
        password = get_current_settings().server.api.auth_string
        user, _, secret = (password.get_secret_value() if password else "").partition(":")
        if not is_loopback(self.host) and not (user and secret):
            raise PmdError(
                f"On {self.host} other machines could start and change runs. "
                "Set PREFECT_SERVER_API_AUTH_STRING to user:password first."
            )
