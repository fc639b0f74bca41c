"""python -m benchmarks tune"""

import argparse
import pkgutil
import sys
from collections.abc import Sequence
from fnmatch import fnmatch
from importlib import import_module
from pathlib import Path
from statistics import fmean, stdev
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.markdown import table
from benchmarks.plants import folders_for
from benchmarks.tune import targets
from benchmarks.tune.knobs import knobs_of, with_values
from benchmarks.tune.spsa import tune
from pmd.settings.solver import SolverSettings


def main(argv: Sequence[str]) -> None:
    parser = _parser()
    options = parser.parse_args(argv)
    if options.checks < 2:
        parser.error("--checks must be 2 or more")
    target = import_module(f"{targets.__name__}.{options.search.replace('-', '_')}")
    training = _loaded(target, options.plants or target.PLANTS)
    held_out, problems = _loaded(target, options.held_out), list(training.values())
    knobs = [
        knob
        for knob in knobs_of(target.TUNED)
        if any(fnmatch(knob.name, pattern) for pattern in options.only)
        and (not hasattr(target, "is_used") or target.is_used(knob.name, problems))
    ]
    if not knobs:
        parser.error("no setting that these plants use matches --only")
    limit = (
        {"time_limit": options.seconds} if options.seconds else {"iterations": options.iterations}
    )

    def value(problem: Any, values: dict[str, float], seed: int) -> float:
        solver = SolverSettings.model_validate({"name": "swarm", "seed": seed, **limit})
        return float(target.value(problem, with_values(target.TUNED, values), solver))

    def difference(first: dict[str, float], second: dict[str, float], number: int) -> float:
        print(f"Round {number + 1} of {options.rounds}", end="\r", file=sys.stderr)
        problem = problems[number % len(problems)]
        return value(problem, first, number) - value(problem, second, number)

    found = tune(knobs, difference, options.rounds, options.seed)
    changes = [[x.name, x.value, found[x.name]] for x in knobs if found[x.name] != x.value]
    print(table(["Setting", "Today", "Tuned"], changes), end="\n\n")

    rows = []
    seeds = range(options.rounds, options.rounds + options.checks)  # none that it was tuned on
    for name, problem in (training | held_out).items():
        pairs = [(value(problem, {}, seed), value(problem, found, seed)) for seed in seeds]
        gains = [after - before for before, after in pairs]
        error = stdev(gains) / len(gains) ** 0.5
        figures = fmean(before for before, _ in pairs), fmean(gains), error
        rows.append([name, "yes" if name in held_out else "no", *(f"{x:,.1f}" for x in figures)])
    print(table(["Plant", "Held out", "Today's value", "Gain", "Its standard error"], rows))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "python -m benchmarks tune",
        description="Prints better settings for a search, and what they gain on fresh seeds. "
        "Copy them into its settings only where the gain is well above its error.",
    )
    add = parser.add_argument
    modules = pkgutil.iter_modules(targets.__path__)
    add("search", choices=[module.name.replace("_", "-") for module in modules])
    add("--plants", nargs="+", help="KIND-SEED, or folders; default: a few synthetic ones")
    add("--held-out", nargs="+", default=[], help="plants that only judge the result")
    add("--only", nargs="+", default=["*"], metavar="PATTERN", help="such as 'annealing.chain_*'")
    add("--rounds", type=int, default=400, help="of two solves each; default: 400")
    add("--checks", type=int, default=8, help="seeds for judging; default: 8")
    add("--iterations", type=int, default=30, help="for each solve; default: 30")
    add("--seconds", type=float, help="for each solve instead, which also rewards cheaper moves")
    add("--seed", type=int, default=0)
    return parser


def _loaded(target: Any, names: Sequence[str]) -> dict[str, Any]:
    with TemporaryDirectory() as scratch:
        folders = [folder for name in names for folder in folders_for(name, Path(scratch))]
        return {folder.name: target.load(folder) for folder in folders}
