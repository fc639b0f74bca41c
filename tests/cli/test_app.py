import subprocess
import sys
from importlib.metadata import version

import pytest

from pmd.cli.options import database_of, overrides
from pmd.domain.errors import PmdError


def test_the_version(pmd):
    assert pmd("--version") == (0, f"pmd {version('pmd')}\n", "")


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "pmd", "--help"]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "Plan the coming days" in run.stdout and "typer" in loaded
    assert not loaded & {"duckdb", "numpy", "pandas", "prefect", "pydantic"}


def test_a_failure_of_the_system_is_one_line(pmd, tmp_path):
    (tmp_path / "file").touch()
    status, _, stderr = pmd("init", tmp_path / "file" / "demo")
    assert status == 1 and stderr.startswith("error: ") and stderr.count("\n") == 1


def test_only_the_options_given_override_settings():
    assert overrides() == {}
    assert overrides(seed=0, give_up=0.0, skip_bad_orders=True, time_limit=3, iterations=2) == {
        "solver": {"seed": 0, "iterations": 2},
        "satisfaction": {"give_up_percent": 0.0},
        "input": {"skip_bad_orders": True},
    }


def test_a_folder_stands_for_its_database(tmp_path):
    assert database_of(tmp_path, None) == database_of(None, tmp_path) == tmp_path / "plans.duckdb"
    assert database_of(tmp_path, tmp_path / "other.duckdb") == tmp_path / "other.duckdb"
    with pytest.raises(PmdError, match="--db"):
        database_of(None, None)
