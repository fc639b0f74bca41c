"""Fixtures for every area."""

import subprocess
import sys
from typing import NamedTuple

import pytest

from pmd.cli import main

_COMPILING = (
    "from pmd.solvers.horizon.local_search import entry; entry.compiled()",
    "from pmd.solvers.one_day.local_search import compiling; compiling.warm_up(None);"
    "from pmd.solvers.horizon.bound import relaxation; relaxation.warm_up(None);"
    "from pmd.solvers.horizon.mip.annealing import annealer; annealer.warm_up(None);"
    "from pmd.solvers.paper import compiling; compiling.warm_up(None)",
)


def pytest_sessionstart(session):
    """Compile before the workers start, or each would, in whichever test came first."""
    if session.config.getoption("numprocesses") and not hasattr(session.config, "workerinput"):
        children = [subprocess.Popen([sys.executable, "-c", code]) for code in _COMPILING]
        if sum(abs(child.wait()) for child in children):
            pytest.exit("the solvers do not compile")


class Completed(NamedTuple):
    status: int
    stdout: str
    stderr: str


@pytest.fixture
def pmd(capsys):
    """Runs a command in this process: `pmd("plan", folder, "--direct")`."""

    def run(*arguments):
        capsys.readouterr()
        status = main([str(argument) for argument in arguments])
        return Completed(status, *capsys.readouterr())

    return run
