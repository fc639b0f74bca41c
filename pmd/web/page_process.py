"""The page as a child of `pmd serve`, so that its searches cannot hold up the service."""

import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from pmd.domain.errors import PmdError
from pmd.service.config import Service
from pmd.service.processes.children import child_process, end_with_parent, first_line
from pmd.service.state import state_folder

_START_SECONDS = 300


@contextmanager
def page_beside(
    service: Service, host: str, port: int | None, say: Callable[[str], None]
) -> Iterator[None]:
    arguments = str(service.folder), str(service.database), host, "" if port is None else str(port)
    log = state_folder(service.folder) / "page.log"
    log.parent.mkdir(parents=True, exist_ok=True)
    with child_process(__name__, arguments, environment={}, log=log) as child:

        def announce() -> None:
            if line := first_line(child, _START_SECONDS):
                say(line)

        threading.Thread(target=announce, daemon=True).start()
        yield


def main(folder: str, database: str, host: str, port: str) -> None:
    end_with_parent()
    from pmd.planning.pipeline import PlanRequest
    from pmd.web.server import PASSWORD_VARIABLE, serving

    request = PlanRequest(Path(folder), database=Path(database))
    password = os.environ.get(PASSWORD_VARIABLE) or os.environ.get("PREFECT_SERVER_API_AUTH_STRING")
    try:
        with serving(request, host, int(port) if port else None, password) as address:
            print(f"Planning page: {address}", flush=True)
            threading.Event().wait()
    except PmdError as error:
        print(f"There is no planning page. {error}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
