"""The non-dominated plans between most value and most full order lines."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil
from typing import NamedTuple

import numpy as np

from pmd.analysis.jobs.job import Job, Runner, run_all
from pmd.model import Plan, Preferences, Problem, Solution
from pmd.planning.merit import earned, full_lines
from pmd.planning.satisfaction import completion
from pmd.planning.satisfaction.effort import is_proven, share_spent, with_solver
from pmd.planning.satisfaction.pooling import pooled_solution
from pmd.settings import Settings
from pmd.solvers import top_up

# Fixed, so that the same solves are made on any number of workers.
_SOLVES_AT_ONCE = 4


@dataclass(frozen=True, eq=False)
class Point:
    solution: Solution
    value: float
    full_lines: int
    proven: bool
    """No plan fills as many lines and earns more."""


class Frontier(NamedTuple):
    points: list[Point]
    """Most value first."""
    is_complete: bool
    """It is proven that there are no others."""

    def percent_given_up(self, point: Point) -> float:
        """Rounded up to two decimals, so that giving up this much does reach the point."""
        best = self.points[0].value
        return ceil(round(10_000 * (best - point.value) / abs(best), 6)) / 100 if best else 0.0

    def pick(self, give_up_percent: float) -> Point:
        """The point that `pmd plan --give-up` aims for."""
        if not give_up_percent:
            return self.points[0]
        floor = completion.least_value(self.points[0].value, give_up_percent)
        return [point for point in self.points if point.value >= floor][-1]


def trace_frontier(
    runner: Runner, problem: Problem, settings: Settings, start: Plan | None, effort: int
) -> Frontier:
    """All the solves together take at most `effort` times the limit."""
    best = runner.submit(Job("most value", problem, settings, start))()
    tracer = _Tracer(runner, problem, settings, best)
    if completion.can_require_lines(problem, settings, best):
        is_complete = tracer.require_lines(effort - share_spent(settings, best))
    else:
        tracer.sweep_bonus(effort - 1)
        is_complete = False
    return Frontier(_non_dominated(tracer.points), is_complete)


class _Tracer:
    def __init__(
        self, runner: Runner, problem: Problem, settings: Settings, best: Solution
    ) -> None:
        self._runner, self._problem, self._settings, self._best = runner, problem, settings, best
        self.points: list[Point] = []
        self._add(best, proven=best.stop_reason == "optimal")

    def require_lines(self, limits_left: float) -> bool:
        """The most value for each number of full lines. Returns whether all is proven.

        Unlike a bonus, this also finds the points that lie in a hollow of the frontier.
        """
        problem, settings = self._problem, with_solver(self._settings, name="exact")
        fewest, most = self.points[0].full_lines + 1, completion.most_full_lines(problem)
        targets, all_proven = list(range(fewest, most + 1)), True
        while targets and limits_left >= 1:
            wave = _spread(targets, min(_SOLVES_AT_ONCE, int(limits_left)))
            jobs = [
                Job(f"{n} full lines", problem, settings, self._best.plan, _at_least(n))
                for n in wave
            ]
            for lines, solution in zip(wave, run_all(self._runner, jobs), strict=True):
                limits_left -= share_spent(settings, solution)
                all_proven &= is_proven(solution)
                if (filled := full_lines(problem, solution.plan)) >= lines:
                    self._add(solution, proven=is_proven(solution))
                    targets = [n for n in targets if not lines <= n <= filled]
                else:
                    targets = [n for n in targets if n < lines]
        return all_proven and not targets

    def sweep_bonus(self, count: int) -> None:
        problem, start = self._problem, self.points[0].solution.plan
        if full_lines(problem, start) == completion.most_full_lines(problem):
            return
        jobs = []
        for bonus in np.geomspace(*completion.bonus_range(problem), count).tolist():
            held, origin, wishes = completion.paying_bonus(
                problem, bonus, start, start, Preferences()
            )
            jobs.append(Job(f"bonus {bonus:.3g}", held, self._settings, origin, wishes))
        for solution in run_all(self._runner, jobs):
            self._add(solution, proven=False)

    def _add(self, solution: Solution, *, proven: bool) -> None:
        problem, best = self._problem, self._best
        plan = top_up(problem, solution.plan)
        if not completion.keeps_protected_tiers(problem, best.plan, plan):
            return
        pooled = pooled_solution(
            problem, self._settings, plan, [best], found_by="frontier", settled=proven
        )
        own = replace(pooled, seconds=solution.seconds, convergence=solution.convergence)
        self.points.append(Point(own, earned(problem, plan), full_lines(problem, plan), proven))


def _at_least(lines: int) -> Preferences:
    return Preferences(least_full_lines=lines)


def _spread(targets: Sequence[int], count: int) -> list[int]:
    """Evenly spaced targets from the first on, so that a search cut short still spans the range."""
    return sorted({targets[part * len(targets) // count] for part in range(count)})


def _non_dominated(points: Sequence[Point]) -> list[Point]:
    kept: list[Point] = []
    for point in sorted(points, key=lambda p: (p.value, p.full_lines, p.proven), reverse=True):
        if not kept or point.full_lines > kept[-1].full_lines:
            kept.append(point)
    return kept
