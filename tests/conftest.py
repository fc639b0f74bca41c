"""Fixtures for every area."""

import os
import shutil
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


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop("there is no chromium on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, timeout=120_000)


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
