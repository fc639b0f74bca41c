"""python -m benchmarks swarm: what the horizon's swarm earns over independent searches."""

import argparse
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from statistics import fmean, stdev
from tempfile import TemporaryDirectory

from benchmarks.markdown import table
from benchmarks.plants import folders_for
from pmd.ingest import load_plant
from pmd.model.horizon.problem import HorizonProblem
from pmd.model.horizon.schedule import Schedule
from pmd.model.horizon.value import value_of
from pmd.settings.solver import SolverSettings
from pmd.solvers.horizon import solve_horizon
from pmd.solvers.horizon.mip.annealing import annealer
from pmd.solvers.horizon.mip.goal import Goal
from pmd.solvers.horizon.mip.lot_sizing import LotSizing, lot_sizing_pays
from pmd.solvers.horizon.tuning import Tuning
from pmd.solvers.runtime.budget import start_budget
from pmd.translate.horizon import translate_horizon

TUNED = Tuning()
VARIANTS = {
    "Independent": replace(TUNED, patience=0),
    "Whole swarm": TUNED,
    "No pieces": replace(TUNED, piece_share=0),
    "Shorter runs": replace(TUNED, longest_run_work=TUNED.longest_run_work / 10),
}
SEARCH_SHARE = 0.7  # before HiGHS takes what two plans disagree about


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
                problem = translate_horizon(load_plant(folder), "throughput").problem
                cells = _cells(problem, float(seconds or 5), range(options.seeds))
                rows.append([folder.name, *cells])
    print("Mean value, with its standard error.\n")
    print(table(["Plant", *VARIANTS, "HiGHS on the differences"], rows))


def _cells(problem: HorizonProblem, seconds: float, seeds: range) -> list[str]:
    limits = [SolverSettings(name="swarm", time_limit=seconds, seed=seed) for seed in seeds]
    columns = [
        [solve_horizon(problem, settings, tuning=tuning).plan for settings in limits]
        for tuning in VARIANTS.values()
    ]
    if lot_sizing_pays(problem, seconds):
        columns.append([_recombined(problem, seconds, seed) for seed in seeds])
    values = [[value_of(problem, plan) for plan in column] for column in columns]
    cells = [f"{fmean(each):,.0f} ± {stdev(each) / len(each) ** 0.5:,.0f}" for each in values]
    return [*cells, "too large"][: len(VARIANTS) + 1]


def _recombined(problem: HorizonProblem, seconds: float, seed: int) -> Schedule:
    def search(number: int) -> Schedule:
        limit = SEARCH_SHARE * seconds
        settings = SolverSettings(name="swarm", time_limit=limit, seed=2 * seed + number, threads=1)
        return solve_horizon(problem, settings).plan

    budget = start_budget(SolverSettings(time_limit=seconds))
    with ThreadPoolExecutor(2) as pool:
        plans = list(pool.map(search, range(2)))
    LotSizing(problem, Goal()).recombine(plans[0], plans[1], plans.append, budget)
    return max(plans, key=lambda plan: value_of(problem, plan))
