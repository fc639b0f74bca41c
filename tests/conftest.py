"""Fixtures for every area."""

from typing import NamedTuple

import pytest

from pmd.cli import main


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
