"""Compiling in a detached process, so that a new user's first plan need not wait for it."""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from pmd.settings.solver import SolverSettings

MODULES = (
    "pmd.solvers.timetable.search",
    "pmd.solvers.horizon.horizon_search",
    "pmd.solvers.one_day.day_search",
    "pmd.solvers.paper.published",
    "pmd.solvers.timetable.plain.searches",
)
"""Each has a `warm_up(notify)` that loads all of its entry points."""
STAND_IN_SECONDS = 3.0
NOTE = (
    "this is a quick first plan: it holds, but the full search is still being compiled, which "
    "takes a minute or two after an install; for a better plan run again then with --fresh, or "
    "give a --time-limit to wait for it"
)

_is_impatient = ContextVar("is_impatient", default=False)
is_probing = ContextVar("is_probing", default=False)
"""While it is set, an entry point raises `NotCompiled` rather than compile."""


class NotCompiled(Exception):
    def __init__(self, *, is_under_way: bool) -> None:
        self.is_under_way = is_under_way


@contextmanager
def impatient(settings: SolverSettings) -> Iterator[None]:
    """Allows a stand-in, unless the settings ask for a certain search or a certain amount of it."""
    asks_for_more = settings.name != "auto" or settings.time_limit or settings.iterations
    with _setting(_is_impatient, not (asks_for_more or os.environ.get("PMD_WAIT_FOR_COMPILER"))):
        yield


def stands_in(warm_up: Callable[[None], object]) -> bool:
    """Whether a simpler search should give the plan. If so, the real one is being compiled."""
    if not _is_impatient.get():
        return False
    try:
        with _setting(is_probing, True):
            warm_up(None)
    except NotCompiled as cold:
        return cold.is_under_way or _start_compiler(warm_up.__module__)
    return False


@contextmanager
def _setting(variable: ContextVar[bool], value: bool) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def _start_compiler(first_module: str) -> bool:
    """It outlives this process, so it holds none of its pipes or folders."""
    cache = os.environ.get("NUMBA_CACHE_DIR")
    try:
        subprocess.Popen(
            [sys.executable, "-P", "-m", "pmd.solvers.precompile", first_module, *MODULES],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            cwd=Path(sys.executable).anchor,
            env=os.environ | ({"NUMBA_CACHE_DIR": str(Path(cache).resolve())} if cache else {}),
            start_new_session=True,
            creationflags=getattr(subprocess, "DETACHED_PROCESS", 0),
        )
    except OSError:
        return False
    return True
