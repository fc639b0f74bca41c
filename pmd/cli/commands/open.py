"""pmd open"""

import os
import signal
import time
import webbrowser
from contextlib import suppress
from typing import Annotated

import typer

from pmd.cli import options
from pmd.cli.console import print_line

Port = Annotated[
    int | None,
    typer.Option("--port", min=0, max=65535, metavar="N", help="Default: 4300, or any free one."),
]
Host = Annotated[
    str,
    typer.Option(
        "--host",
        metavar="ADDRESS",
        help="Where the page is served. Beyond loopback it needs PMD_PAGE_PASSWORD.",
    ),
]
Browser = Annotated[bool, typer.Option("--browser/--no-browser", help="Open a browser on it.")]


def open(
    folder: options.Folder,
    day: options.Day = None,
    db: options.Database = None,
    port: Port = None,
    host: Host = "127.0.0.1",
    browser: Browser = True,
) -> None:
    """Open the planning page, to see the plan, move it, ask it and release it.

    A folder that does not exist is made, and the page takes its files.
    """
    from pmd.planning.pipeline import PlanRequest
    from pmd.web.server import PASSWORD_VARIABLE, serving

    password = os.environ.get(PASSWORD_VARIABLE)
    with serving(PlanRequest(folder, day, db), host, port, password) as address:
        folder.mkdir(parents=True, exist_ok=True)
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        print_line(f"The planning page is at {address}. Ctrl-C closes it.")
        with suppress(KeyboardInterrupt):
            if browser:
                webbrowser.open(address)
            while True:
                time.sleep(60)
