"""The process of the service's runners."""

import asyncio
import sys
from datetime import datetime

from pmd.service.children import end_with_parent

# Prefect prints to standard output too, so the lines for the parent are marked.
READY = "pmd is ready"
FOR_THE_USER = "pmd says: "


def main(since: str) -> None:
    end_with_parent()
    # These take seconds to import, and the parent may be killed meanwhile.
    from pmd.flows import runner
    from pmd.service.config import Service

    runners = runner.prepare(Service.from_environment(), datetime.fromisoformat(since))
    print(READY, flush=True)
    asyncio.run(runner.run(runners))


if __name__ == "__main__":
    main(*sys.argv[1:])
