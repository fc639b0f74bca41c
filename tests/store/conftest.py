"""Databases for the store's tests."""

import shutil

import pandas as pd
import pytest

from pmd.domain.errors import Issue
from pmd.store import save_failure, save_run
from pmd.store.writing import publish
from tests.store.horizon_runs import horizon_run
from tests.store.runs import NEXT_DAY, RUSH, make_run


@pytest.fixture(autouse=True)
def no_grace_period(monkeypatch):
    monkeypatch.setattr(publish, "sleep", lambda seconds: None)


@pytest.fixture(scope="session")
def one_run(tmp_path_factory):
    """A database with the run `first`, shared between tests: read it only."""
    path = tmp_path_factory.mktemp("plant") / "plans.duckdb"
    save_run(path, make_run())
    return path


@pytest.fixture(scope="session")
def week(tmp_path_factory):
    """A database with the run of horizon_runs.py, shared between tests: read it only."""
    path = tmp_path_factory.mktemp("week") / "plans.duckdb"
    save_run(path, horizon_run())
    return path


@pytest.fixture
def database(one_run, tmp_path):
    """The test's own copy of `one_run`."""
    return shutil.copyfile(one_run, tmp_path / "plans.duckdb")


@pytest.fixture(scope="session")
def history(one_run, tmp_path_factory):
    """Two days, shared between tests. The runs made last must not hide `tuesday`."""
    path = shutil.copyfile(one_run, tmp_path_factory.mktemp("history") / "plans.duckdb")
    frontier = pd.DataFrame(
        [(1, 120.0, 1, 4, True, True)],
        columns=["point", "throughput", "full_lines", "total_lines", "proven", "chosen"],
    )
    rush = {"trigger": "replan", "cause": "rush.csv", "previous_run_id": "first"}
    for run in (
        make_run("tuesday", day=NEXT_DAY, hour=3, trigger="schedule"),
        make_run("rush", hour=4, throughput=138.0, tables=RUSH, **rush),
        make_run("overtime", day=NEXT_DAY, hour=5, trigger="whatif", previous_run_id="tuesday"),
        make_run("trade", day=NEXT_DAY, hour=6, trigger="frontier", frontier=frontier),
    ):
        save_run(path, run)
    fault = Issue("error", "orders/2026-03-04.csv", "no product Z", 2, "product")
    save_failure(
        path,
        plan_date=None,
        trigger="schedule",
        status="refused",
        message=str(fault),
        issues=[fault],
    )
    return path
