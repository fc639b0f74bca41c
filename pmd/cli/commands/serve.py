"""pmd serve"""

import re
import signal
import time
from contextlib import suppress
from typing import Annotated

import typer

from pmd.cli import options
from pmd.cli.console import print_line


def _plant_name(text: str) -> str:
    if not re.fullmatch(r"[a-z0-9][a-z0-9-]{0,62}", text):
        raise typer.BadParameter("use small letters, digits and hyphens, as in north-plant.")
    return text


Port = Annotated[
    int,
    typer.Option(
        "--port", min=0, max=65535, metavar="N", help="The server's port; 0 takes any free one."
    ),
]
Host = Annotated[
    str,
    typer.Option(
        "--host",
        metavar="ADDRESS",
        help="Where the server listens. Beyond loopback it needs PREFECT_SERVER_API_AUTH_STRING.",
    ),
]
PagePort = Annotated[
    int | None,
    typer.Option(
        "--page-port",
        min=0,
        max=65535,
        metavar="N",
        help="The planning page's port. Default: 4300, or any free one.",
    ),
]
Name = Annotated[
    str | None,
    typer.Option(
        "--name",
        parser=_plant_name,
        metavar="NAME",
        help="The plant's name in Prefect. Default: made from the folder and this machine.",
    ),
]


def serve(
    folder: options.Folder,
    db: options.Database = None,
    port: Port = 4200,
    host: Host = "127.0.0.1",
    name: Name = None,
    page_port: PagePort = None,
) -> None:
    """Plan every night, and replan when the files change.

    Starts a Prefect server with its UI, unless PREFECT_API_URL names one, and the planning page.
    """
    handlers = {
        stop: signal.signal(stop, signal.default_int_handler)
        for stop in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        from pmd.domain.folder import default_database
        from pmd.service.config import Service

        service = Service.load(folder, db or default_database(folder), name)

        from pmd.service.processes.hosting import Hosting
        from pmd.service.processes.supervisor import Supervisor
        from pmd.web.page_process import page_beside

        hosting = Hosting(service.name, host, port)
        with page_beside(service, host, page_port, _say):
            Supervisor(service, hosting, "pmd.flows.deployments", _say).serve()
    except KeyboardInterrupt:
        _say("Stopped.")
    finally:
        for stop, handler in handlers.items():
            signal.signal(stop, handler)


def _say(text: str) -> None:
    with suppress(OSError, SystemExit):  # A closed pipe or a full disk must not stop the planning.
        print_line(f"{time.strftime('%Y-%m-%d %H:%M:%S')}  {text}")
