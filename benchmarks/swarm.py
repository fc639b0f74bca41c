"""python -m benchmarks swarm: what the horizon's swarm earns over independent searches."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from statistics import fmean, stdev
from tempfile import TemporaryDirectory

from benchmarks.markdown import table
from benchmarks.plants import folders_for
from pmd.ingest import load_plant
from pmd.model import Problem
from pmd.model.value import value_of
from pmd.settings.solver import SolverSettings
from pmd.solvers.horizon import horizon_search
from pmd.solvers.horizon.mip.annealing import annealer
from pmd.solvers.horizon.tuning import Tuning
from pmd.solvers.request import Request
from pmd.translate import translate

TUNED = Tuning()
VARIANTS = {
    "Independent": replace(TUNED, patience=0),
    "Whole swarm": TUNED,
    "No pieces": replace(TUNED, piece_share=0),
    "Shorter runs": replace(TUNED, longest_run_work=TUNED.longest_run_work / 10),
}


def main(argv: Sequence[str]) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks swarm", description=__doc__)
    parser.add_argument("plants", nargs="*", default=["cell-3=2", "cell-4=2", "shop-weeks-3=5"])
    parser.add_argument("--seeds", type=int, default=5)
    options = parser.parse_args(argv)
    annealer.warm_up(print)
    rows = []
    with TemporaryDirectory() as scratch:
        for given in options.plants:
            name, _, seconds = given.partition("=")
            for folder in folders_for(name, Path(scratch)):
                problem = translate(load_plant(folder), "throughput").problem
                cells = _cells(problem, float(seconds or 5), range(options.seeds))
                rows.append([folder.name, *cells])
    print("Mean value, with its standard error.\n")
    print(table(["Plant", *VARIANTS], rows))


def _cells(problem: Problem, seconds: float, seeds: range) -> list[str]:
    limits = [SolverSettings(name="swarm", time_limit=seconds, seed=seed) for seed in seeds]
    columns = [
        [horizon_search.solve(Request(problem, settings), tuning).plan for settings in limits]
        for tuning in VARIANTS.values()
    ]
    values = [[value_of(problem, plan) for plan in column] for column in columns]
    return [f"{fmean(each):,.0f} ± {stdev(each) / len(each) ** 0.5:,.0f}" for each in values]
