"""One run of a published algorithm."""

import math
from collections.abc import Callable
from contextlib import closing, suppress

import numpy as np

from pmd.settings.paper import PaperSettings
from pmd.solvers.one_day.day_problem import DayPlan, DayProblem
from pmd.solvers.paper.encoding import Encoding
from pmd.solvers.paper.genetic import genetic_algorithm
from pmd.solvers.paper.inner import InnerSwarm
from pmd.solvers.paper.limits import refuse_oversized
from pmd.solvers.paper.scaling import scales_for
from pmd.solvers.paper.search import OutOfTime, Search
from pmd.solvers.paper.swarm import motion_of, outer_swarm


def run_paper(
    problem: DayProblem,
    name: str,
    parameters: PaperSettings,
    *,
    seed: int,
    iterations: int | None,
    deadline: float | None,
    threads: int,
    on_iteration: Callable[[int, float], None],
) -> DayPlan | None:
    """The best solution found, or None if no particle was feasible.

    `deadline` is on `time.monotonic`. With neither limit, `parameters.iterations` applies. Once
    there is a solution, `on_iteration` gets each iteration (0 is the start) and its throughput.
    """
    if iterations is None and deadline is None:
        iterations = parameters.iterations
    encoding = Encoding(problem)
    if not len(encoding.products.demand):
        return encoding.plan(np.zeros(encoding.size), np.zeros(0))
    outer_count = parameters.population if name == "paper-ga" else parameters.particles
    refuse_oversized(encoding, outer_count, threads * parameters.inner_particles)

    scales, rng = scales_for(encoding, parameters), np.random.default_rng(seed)
    inner_swarm = InnerSwarm(
        parameters.inner_particles,
        parameters.inner_iterations,
        motion_of(parameters),
        float(scales.inner_penalty),
    )
    end = math.inf if deadline is None else deadline
    search = Search(encoding, inner_swarm, scales.outer_penalty, threads, end)
    algorithm = {
        "paper": outer_swarm(search, parameters, scales.epsilon, rng),
        "paper-basic": outer_swarm(search, parameters, None, rng),
        "paper-ga": genetic_algorithm(search, parameters, rng),
    }[name]
    with closing(search), suppress(OutOfTime):
        for iteration, _ in enumerate(algorithm):
            if search.best_plan:
                on_iteration(iteration, search.best_throughput)
            if iteration == iterations:
                break
    return search.best_plan
