"""A cold cache, with a real detached compiler."""

import importlib
import os
import time

import numba
import pytest

from pmd.settings.solver import SolverSettings
from pmd.solvers.runtime import background

SOURCE = """
from pmd.solvers.runtime.entry_point import EntryPoint

@EntryPoint
def triple(number):
    return 3 * number

def warm_up(notify):
    triple.load((0,), "Compiling", notify)
"""


@pytest.fixture
def stands_in(tmp_path, monkeypatch):
    """Asks as a new process would."""
    (tmp_path / "cold_kernel.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.delenv("PMD_WAIT_FOR_COMPILER")
    monkeypatch.setattr(background, "MODULES", ())

    def ask(**settings):
        module = importlib.reload(importlib.import_module("cold_kernel"))
        with background.impatient(SolverSettings(**settings)):
            return background.stands_in(module.warm_up)

    return ask


def test_the_stand_in_gives_way_once_the_background_has_compiled(stands_in, tmp_path, monkeypatch):
    assert stands_in()
    monkeypatch.setattr(background, "_start_compiler", lambda module: True)
    deadline = time.monotonic() + 120
    while stands_in():
        assert time.monotonic() < deadline
        time.sleep(0.2)
    assert list(tmp_path.rglob("*.nbc"))


@pytest.mark.parametrize("settings", [{"iterations": 1}, {"time_limit": 5}, {"name": "swarm"}])
def test_a_run_that_names_its_search_waits(stands_in, settings):
    assert not stands_in(**settings)


def test_a_compiler_that_never_finishes_is_not_waited_out_for_ever(
    stands_in, tmp_path, monkeypatch
):
    started = []
    monkeypatch.setattr(background, "_start_compiler", lambda x: started.append(x) or True)
    assert stands_in() and stands_in() and started == ["cold_kernel"] * 2
    (missed,) = tmp_path.rglob("*.missed")
    os.utime(missed, (0, 0))
    assert not stands_in() and not missed.exists()
