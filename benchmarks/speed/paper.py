"""Seconds a run of the published algorithms, their compile, and a time limit on a large plant."""

import os
import time
from pathlib import Path

from benchmarks.plants import make
from benchmarks.speed.measurement import Measurement


def measure(scratch: Path) -> list[Measurement]:
    os.environ["NUMBA_CACHE_DIR"] = str(scratch / "cache")  # Read when Numba is first imported.
    from pmd.solvers.paper.compiling import warm_up

    started = time.monotonic()
    warm_up(None)
    compiling = time.monotonic() - started
    measurements = [Measurement("one-time compile", compiling, "s", "under 8 s")]
    for kind, size, target in (("small", "10x3x5", "5 s"), ("paper", "20x6x10", "")):
        for name in ("paper", "paper-basic", "paper-ga"):
            seconds = _seconds(scratch / kind, name, limit=None)
            measurements.append(Measurement(f"`{name}` at {size}", seconds, "s", target))
    seconds = _seconds(scratch / "group", "paper", limit=5)
    return [*measurements, Measurement("`paper` on group, limited to 5 s", seconds, "s", "5.5 s")]


def _seconds(folder: Path, name: str, limit: float | None) -> float:
    from pmd.ingest import load_plant
    from pmd.settings.paper import PaperSettings
    from pmd.solvers.one_day.view import DayView
    from pmd.solvers.paper.run import run_paper
    from pmd.translate import translate

    make(folder.name, 1, folder)
    problem = DayView(translate(load_plant(folder)).problem).problem
    started = time.monotonic()
    run_paper(
        problem,
        name,
        PaperSettings(),
        seed=0,
        iterations=None,
        deadline=None if limit is None else started + limit,
        threads=2,
        on_iteration=lambda *_: None,
    )
    return time.monotonic() - started
