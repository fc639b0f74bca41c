"""Databases for the store's tests."""

import shutil

import pytest

from pmd.store import save_run
from tests.store.runs import make_run


@pytest.fixture(scope="session")
def one_run(tmp_path_factory):
    """A database with the run `first`, shared between tests: read it only."""
    path = tmp_path_factory.mktemp("plant") / "plans.duckdb"
    save_run(path, make_run())
    return path


@pytest.fixture
def database(one_run, tmp_path):
    """The test's own copy of `one_run`."""
    return shutil.copyfile(one_run, tmp_path / "plans.duckdb")
