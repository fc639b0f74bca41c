"""The process that starts the service's runs."""

import asyncio
import sys
import time
from contextlib import suppress
from datetime import datetime
from importlib import import_module
from typing import TYPE_CHECKING

from pmd.service.processes.children import end_with_parent
from pmd.service.processes.relay import READY, say

if TYPE_CHECKING:
    from prefect.runner import Runner


def main(deployments: str, since: str) -> None:
    """`deployments` names a module whose `register(service, since)` gives Prefect's runners."""
    end_with_parent()
    # These take seconds to import, and the parent may be killed meanwhile.
    from pmd.service.client.connection import ServerError, check_server
    from pmd.service.config import Service
    from pmd.service.processes.warm_up import warm_up

    service = Service.from_environment()
    warm_up(service.folder, say)
    while True:  # The server starts alongside. The parent ends us if it never comes up.
        with suppress(ServerError):
            check_server()
            break
        time.sleep(0.5)
    runners = import_module(deployments).register(service, datetime.fromisoformat(since))
    print(READY, flush=True)
    asyncio.run(_run(runners))


async def _run(runners: list["Runner"]) -> None:
    """Returns, or raises, as soon as any runner stops."""
    tasks = [asyncio.create_task(runner.start()) for runner in runners]
    stopped, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    stopped.pop().result()


if __name__ == "__main__":
    main(*sys.argv[1:])
