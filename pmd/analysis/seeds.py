"""The best plan of several seeds."""

from dataclasses import replace
from functools import partial

from pmd.analysis.jobs.job import Runner
from pmd.analysis.jobs.loaded_plant import LoadedPlant
from pmd.model import Solution
from pmd.planning.merit import earned, earned_by_tier, full_lines, protected_tiers
from pmd.planning.pipeline import Outcome
from pmd.planning.satisfaction.completion import least_value
from pmd.planning.satisfaction.effort import with_solver
from pmd.planning.satisfaction.pooling import pooled_solution

_SEEDS = 2**63


def plan_best_seed(loaded: LoadedPlant, count: int, runner: Runner) -> Outcome:
    """Stores one run, under the seed that found it. The lowest seed wins a tie."""
    seeds = [(loaded.settings.solver.seed + step) % _SEEDS for step in range(count)]
    settings = {seed: with_solver(loaded.settings, seed=seed) for seed in seeds}
    pending = {seed: runner.submit(loaded.job(f"seed {seed}", settings[seed])) for seed in seeds}
    solutions = {seed: loaded.wait(pending[seed]) for seed in seeds}

    searches = list(solutions.values())
    merit = partial(_merit, loaded, _floor(loaded, searches))
    winner = max(seeds, key=lambda seed: merit(solutions[seed]))
    best = solutions[winner]
    pooled = pooled_solution(
        loaded.problem, settings[winner], best.plan, [best, *searches], found_by=""
    )
    return loaded.store(replace(pooled, seconds=best.seconds), settings[winner])


def _floor(loaded: LoadedPlant, searches: list[Solution]) -> float:
    """What must be left of the best value that any seed came across."""
    found = (step.throughput for search in searches for step in search.convergence)
    return least_value(max(found, default=0.0), loaded.settings.satisfaction.give_up_percent)


def _merit(loaded: LoadedPlant, floor: float, solution: Solution) -> tuple[float, ...]:
    problem, plan = loaded.problem, solution.plan
    by_tier, protected = earned_by_tier(problem, plan), protected_tiers(problem)
    trades = loaded.settings.satisfaction.give_up_percent > 0 and earned(problem, plan) >= floor
    return (*by_tier[:protected], full_lines(problem, plan) if trades else -1, *by_tier[protected:])
