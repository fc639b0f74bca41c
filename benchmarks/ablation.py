"""python -m benchmarks ablation: the one-day search with one of its parts switched off."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

from benchmarks import plants
from benchmarks.markdown import table
from pmd.ingest import load_plant
from pmd.planning.solving import result_of
from pmd.settings import Settings
from pmd.settings.solver import SolverSettings
from pmd.solvers.one_day.day_problem import DayPreferences
from pmd.solvers.one_day.local_search.compiling import warm_up
from pmd.solvers.one_day.search_settings import SearchSettings, SwarmSettings
from pmd.solvers.one_day.tuned import solve_tuned
from pmd.solvers.one_day.view import DayView
from pmd.solvers.runtime.budget import start_budget
from pmd.solvers.runtime.progress import Progress
from pmd.translate import Translation, translate

VARIANTS = {
    "Whole swarm": SwarmSettings(),
    "No rebirth": SwarmSettings(rebirth=False),
    "No annealing; repair and polish remain": SwarmSettings(annealing=False),
    "Independent searches": SwarmSettings(swarming=False, rebirth=False),
}


def main(argv: Sequence[str]) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks ablation", description=__doc__)
    add = parser.add_argument
    add("--kinds", nargs="*", choices=plants.KINDS, default=["paper", "shop", "factory", "highmix"])
    add("--folders", nargs="+", type=Path, default=[], help="further plants")
    add("--seeds", type=int, default=3, help="how many; default: 3")
    add("--limit", type=float, default=2.0, help="seconds; default: 2")
    options = parser.parse_args(argv)
    warm_up(print)
    with TemporaryDirectory() as scratch:
        generated = [Path(scratch, kind) for kind in options.kinds]
        for folder in generated:
            plants.make(folder.name, 1, folder)
        rows = [_row(folder, options) for folder in generated + options.folders]
    print(table(["Plant", "Best found", *VARIANTS], rows))


def _row(folder: Path, options: argparse.Namespace) -> list[str]:
    """Each variant's mean, as a share of the best that any of them found."""
    translation = translate(load_plant(folder))
    # The variants take turns, so that a drift in the machine's speed favours none.
    by_seed = [
        [_throughput(translation, swarm, options.limit, seed) for swarm in VARIANTS.values()]
        for seed in range(options.seeds)
    ]
    runs = list(zip(*by_seed, strict=True))
    best = max(map(max, runs))
    return [folder.name, f"{best:,.0f}", *(f"{fmean(values) / best:.3%}" for values in runs)]


def _throughput(translation: Translation, swarm: SwarmSettings, seconds: float, seed: int) -> float:
    solver = SolverSettings(name="swarm", time_limit=seconds, seed=seed)
    budget, progress = start_budget(solver), Progress(None)
    tuning = SearchSettings(swarm=swarm)
    solution = DayView(translation.problem).solved_by(
        lambda day: solve_tuned(day, solver, budget, None, DayPreferences(), progress, tuning)
    )
    return result_of(translation, solution, Settings(solver=solver)).throughput
