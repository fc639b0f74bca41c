"""The Prefect server of a service: its own, or the one at PREFECT_API_URL."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from prefect.settings import get_current_settings

from pmd.domain.errors import PmdError
from pmd.flows.server import LocalServer, database_in, local_server
from pmd.flows.session import check_server, server_address, using_server
from pmd.service.guard import is_loopback


@dataclass(frozen=True)
class Hosting:
    name: str
    host: str
    port: int

    @property
    def home(self) -> Path:
        """For logs and Prefect's history. Not in the plant folder: SQLite fails on a share."""
        home = get_current_settings().home / "pmd" / self.name
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        return home

    @contextmanager
    def server(self) -> Iterator[LocalServer | None]:
        """Points this process at the server. Gives it if it is ours, and then it is starting."""
        if get_current_settings().api.url:
            check_server()
            yield None
            return
        log, environment = self.home / "server.log", self._environment()
        with (
            local_server(log, environment, host=self.host, port=self.port) as own,
            using_server(own.api_url),
        ):
            yield own

    def _environment(self) -> dict[str, str]:
        settings = get_current_settings()
        password = settings.server.api.auth_string
        user, _, secret = (password.get_secret_value() if password else "").partition(":")
        if not is_loopback(self.host) and not (user and secret):
            raise PmdError(
                f"On {self.host} other machines could start and change runs. "
                "Set PREFECT_SERVER_API_AUTH_STRING to user:password first."
            )
        url = settings.server.database.connection_url
        is_default = not url or url.get_secret_value().endswith(str(settings.home / "prefect.db"))
        return {
            **(database_in(self.home) if is_default else {}),
            # Prefect would unpack its UI into the installed package, which may be read-only.
            "PREFECT_SERVER_UI_STATIC_DIRECTORY": str(settings.home / "pmd" / ".ui"),
        }


def ui_address() -> str:
    api = server_address().removesuffix("/")
    if api.startswith(get_current_settings().cloud.api_url):
        return get_current_settings().cloud.ui_url or api
    return api.removesuffix("/api")
