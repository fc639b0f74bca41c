"""Fixtures for every area."""

import os
import subprocess
import sys
from typing import NamedTuple

import pytest

from pmd.cli import main
from pmd.solvers.runtime import background

# No test may get the stand-in's plan by accident, here or in a process that it starts.
os.environ["PMD_WAIT_FOR_COMPILER"] = "1"


def pytest_sessionstart(session):
    """Compile before the workers start, or each would, in whichever test came first."""
    if session.config.getoption("numprocesses") and not hasattr(session.config, "workerinput"):
        command, modules = [sys.executable, "-m", "pmd.solvers.precompile"], background.MODULES
        children = [subprocess.Popen([*command, *order]) for order in (modules, modules[::-1])]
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
