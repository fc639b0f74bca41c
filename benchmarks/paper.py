"""The claims of the published algorithms. Runs count iterations, so load does not change them."""

import argparse
import math
import os
import sys
import tomllib
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from benchmarks import plants
from benchmarks.figure import panels, save
from benchmarks.markdown import table
from benchmarks.quality.peers import Effort, highs
from benchmarks.quality.programme import formulate
from pmd.ingest import load_plant
from pmd.model import Floats, Problem
from pmd.model.solution import unpriced
from pmd.planning.solving import result_of
from pmd.settings import Settings
from pmd.settings.paper import PaperSettings
from pmd.solvers.one_day.view import DayView
from pmd.solvers.paper.run import run_paper
from pmd.translate import Translation, translate

ALGORITHMS = ("paper", "paper-basic", "paper-ga")
Curves = dict[str, Floats]
"""By algorithm, [seed, iteration]: the best solution's share of the optimum, or 0 with none."""


class Trial(NamedTuple):
    parameters: PaperSettings
    algorithms: list[str]
    seeds: int
    threads: int


def main(argv: Sequence[str]) -> None:
    options = _parser().parse_args(argv)
    parameters = PaperSettings.model_validate(tomllib.loads("\n".join(options.set)))
    trial = Trial(parameters, options.algorithms, options.seeds, options.threads)
    by_plant: dict[str, Curves] = {}
    for kind in options.kinds:
        for seed in options.plant_seeds:
            print(f"Running {kind}-{seed}", file=sys.stderr)
            by_plant[f"{kind}-{seed}"] = _curves(kind, seed, trial)

    shares = ["Mean ± standard error", "Median", "Best", "Worst"]
    header = ["Plant", "Algorithm", *shares, "Optimal", "No feasible particle"]
    print(table(header, _rows(by_plant, options.kinds)))
    if options.plot:
        _draw(by_plant, options.plot)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m benchmarks paper")
    add = parser.add_argument
    add("--kinds", nargs="+", choices=["small", "paper"], default=["small", "paper"])
    add("--plant-seeds", nargs="+", type=int, default=[1], help="default: 1")
    add("--algorithms", nargs="+", choices=ALGORITHMS, default=ALGORITHMS)
    add("--seeds", type=int, default=10, help="runs of each algorithm on each plant; default: 10")
    add("--set", nargs="+", default=[], metavar="KEY=VALUE", help="as in [paper] of pmd.toml")
    add("--threads", type=int, default=os.cpu_count() or 1)
    add("--plot", type=Path, help="draw the convergence curves into this .png or .svg")
    return parser


def _curves(kind: str, plant_seed: int, trial: Trial) -> Curves:
    with TemporaryDirectory() as folder:
        plants.make(kind, plant_seed, Path(folder))
        translation = translate(load_plant(Path(folder)))
    optimum = _optimum(translation.problem)
    return {
        name: np.array([_curve(translation, optimum, name, s, trial) for s in range(trial.seeds)])
        for name in trial.algorithms
    }


def _optimum(problem: Problem) -> float:
    incumbents: list[float] = []
    highs(
        formulate(DayView(problem).problem), Effort(math.inf, seed=0, threads=1), incumbents.append
    )()
    return max(incumbents)


def _curve(translation: Translation, optimum: float, name: str, seed: int, trial: Trial) -> Floats:
    best = np.zeros(trial.parameters.iterations + 1)
    view = DayView(translation.problem)
    plan = run_paper(
        view.problem,
        name,
        trial.parameters,
        seed=seed,
        iterations=None,
        deadline=None,
        threads=trial.threads,
        on_iteration=best.__setitem__,
    )
    if plan:
        solution = unpriced(translation.problem, view.plan_of(plan), optimum)
        best[-1] = result_of(translation, solution, Settings()).throughput
    return best / optimum


def _rows(by_plant: dict[str, Curves], kinds: list[str]) -> list[list[str]]:
    """Each plant, and after the plants of a kind, all of them together."""
    rows = []
    for kind in kinds:
        group = {name: curves for name, curves in by_plant.items() if name.startswith(kind)}
        first, *others = group.values()
        if others:
            together = {name: np.vstack([c[name] for c in group.values()]) for name in first}
            group[f"all {kind}"] = together
        for plant, curves in group.items():
            rows += [[plant, f"`{name}`", *_summary(curves[name][:, -1])] for name in curves]
    return rows


def _summary(shares: Floats) -> list[str]:
    counts = np.isclose(shares, 1, rtol=1e-9, atol=0).sum(), (shares == 0).sum()
    error = shares.std() / math.sqrt(max(len(shares) - 1, 1))
    return [
        f"{shares.mean():.1%} ± {error:.1%}",
        *(f"{share:.1%}" for share in (np.median(shares), shares.max(), shares.min())),
        *(f"{count}/{len(shares)}" for count in counts),
    ]


def _draw(by_plant: dict[str, Curves], path: Path) -> None:
    figure, all_axes = panels(len(by_plant), "Iteration", "Mean share of the optimum, %")
    for (plant, curves), axes in zip(by_plant.items(), all_axes, strict=True):
        axes.set(title=plant, ylim=(0, 100))
        for name, shares in curves.items():
            axes.plot(100 * shares.mean(axis=0), label=name)
    save(figure, path)
