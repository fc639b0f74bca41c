"""The best plan of several seeds."""

from dataclasses import replace
from functools import partial

from pmd.analysis.jobs.day import Day
from pmd.analysis.jobs.job import Runner
from pmd.model import Solution
from pmd.planning.pipeline import Outcome
from pmd.planning.satisfaction.completion import least_throughput
from pmd.planning.satisfaction.conclusion import conclude
from pmd.planning.satisfaction.effort import with_solver
from pmd.planning.satisfaction.scores import by_tier, full_lines, throughput

_SEEDS = 2**63


def plan_best_seed(day: Day, count: int, runner: Runner) -> Outcome:
    """Stores one run, under the seed that found it. The lowest seed wins a tie."""
    seeds = [(day.settings.solver.seed + step) % _SEEDS for step in range(count)]
    settings = {seed: with_solver(day.settings, seed=seed) for seed in seeds}
    pending = {seed: runner.submit(day.job(f"seed {seed}", settings[seed])) for seed in seeds}
    solutions = {seed: day.wait(pending[seed]) for seed in seeds}

    searches = list(solutions.values())
    merit = partial(_merit, day, _floor(day, searches))
    winner = max(seeds, key=lambda seed: merit(solutions[seed]))
    best, problem = solutions[winner], day.translation.problem
    pooled = conclude(problem, settings[winner], best.plan, [best, *searches], found_by="")
    return day.store(replace(pooled, seconds=best.seconds), settings[winner])


def _floor(day: Day, searches: list[Solution]) -> float:
    """What must be left of the best throughput that any seed came across."""
    found = (step.throughput for search in searches for step in search.convergence)
    return least_throughput(max(found, default=0.0), day.settings.satisfaction.give_up_percent)


def _merit(day: Day, floor: float, solution: Solution) -> tuple[float, ...]:
    problem, plan = day.translation.problem, solution.plan
    *earlier, last = by_tier(problem, plan)
    trades = day.settings.satisfaction.give_up_percent > 0 and throughput(problem, plan) >= floor
    return (*earlier, full_lines(problem, plan) if trades else -1, last)
