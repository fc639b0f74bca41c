"""The process of a Prefect server. Its one line of output is its port, or why it has none."""

import os
import socket
import sys

from pmd.service.processes.children import end_with_parent


def main(host: str, port: str, kind: str) -> None:
    end_with_parent()
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, int(port)), family=family)
    except OSError as error:
        code = error.errno or 0  # Negative if the name is unknown.
        print(os.strerror(code) if code > 0 else "there is no such address")
        return
    print(listener.getsockname()[1], flush=True)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # Nobody reads the pipe from here on.
    _serve(listener, temporary=kind == "temporary")


def _serve(listener: socket.socket, *, temporary: bool) -> None:
    # These take seconds to import, and the parent is waiting for the port.
    import uvicorn
    from prefect.server.api.server import create_app
    from prefect.settings import get_current_settings

    from pmd.service.processes.guard import SameOriginOnly

    has_password = get_current_settings().server.api.auth_string is not None
    app = SameOriginOnly(create_app(ephemeral=temporary), has_password)
    config = uvicorn.Config(app, log_level="warning", lifespan="on", timeout_graceful_shutdown=1)
    uvicorn.Server(config).run([listener])


if __name__ == "__main__":
    main(*sys.argv[1:])
