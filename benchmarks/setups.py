"""python -m benchmarks setups: what each part of the search for setups earns."""

import argparse
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from statistics import fmean, stdev
from tempfile import TemporaryDirectory
from unittest.mock import patch

from benchmarks.markdown import table
from benchmarks.plants import folders_for
from pmd.ingest import load_plant
from pmd.model import Problem
from pmd.model.value import value_of
from pmd.settings.solver import SolverSettings
from pmd.solvers.horizon import horizon_search, stage
from pmd.solvers.horizon.mip.annealing.annealer import Annealer
from pmd.solvers.request import Request
from pmd.translate import translate

VARIANTS: dict[str, Callable[[], AbstractContextManager[object]]] = {
    "Whole search": nullcontext,
    "No annealing of setups": lambda: patch.object(Annealer, "cool", return_value=None),
    "The swarm alone": lambda: patch.object(stage, "sizes_lots", return_value=False),
}


def main(argv: Sequence[str]) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks setups", description=__doc__)
    parser.add_argument("plants", nargs="+", metavar="PLANT=SECONDS", help="with setup costs")
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args(argv)
    horizon_search.warm_up(print)
    rows = []
    with TemporaryDirectory() as scratch:
        for given in options.plants:
            name, _, seconds = given.partition("=")
            for folder in folders_for(name, Path(scratch)):
                problem = translate(load_plant(folder), "throughput").problem
                rows.append([folder.name, *_cells(problem, float(seconds or 10), options.seeds)])
    print("Mean loss against the order book, with its standard error, on one thread.\n")
    print(table(["Plant", *VARIANTS], rows))


def _cells(problem: Problem, seconds: float, seeds: int) -> list[str]:
    losses: dict[str, list[float]] = {name: [] for name in VARIANTS}
    for seed in range(seeds):  # The variants take turns, so a drift in speed hits all alike.
        request = Request(problem, SolverSettings(time_limit=seconds, seed=seed, threads=1))
        for name, variant in VARIANTS.items():
            with variant():
                plan = horizon_search.solve(request).plan
            losses[name].append(problem.book - value_of(problem, plan))
    return [f"{fmean(each):,.0f} ± {stdev(each) / seeds**0.5:,.0f}" for each in losses.values()]
