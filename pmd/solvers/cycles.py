"""Cycles, as in an oven, for the solvers that take every lot to need the same time.

With each lot paying its share of a cycle, the problem is a relaxation, which gives the bound. If
its plan does not fit, each option is granted whole cycles by that plan, and a second search fills
them.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pmd.model import Amounts, Counts, Plan, Problem, Solution
from pmd.model.capacity import cycles_of
from pmd.model.feasibility import is_feasible
from pmd.model.solution import ReleasedWorkDoesNotFit
from pmd.model.value import value_of
from pmd.solvers.request import Request
from pmd.solvers.runtime.budget import DEFAULT_SECONDS


def solve_in_cycles(request: Request, solve: Callable[[Request], Solution]) -> Solution:
    problem, settings, preferences = request.problem, request.settings, request.preferences
    if not settings.iterations:
        seconds = (settings.time_limit or DEFAULT_SECONDS) / 2
        request = replace(request, settings=settings.model_copy(update={"time_limit": seconds}))
    shared = solve(replace(request, problem=_with_shared_cycles(problem), progress=None))
    if is_feasible(problem, shared.plan):
        return shared

    given = [x for x in (preferences.anchor, request.start) if x and is_feasible(problem, x)]
    is_firm = bool(given) and math.isinf(preferences.promise_cost)
    kept = given[0].lots if is_firm else _released_lots(problem, shared.plan)
    granted = _granted_cycles(problem, shared.plan.lots, kept)
    again = replace(
        request,
        problem=_within(problem, granted),
        start=given[0] if is_firm else shared.plan,
        preferences=replace(preferences, known_bound=None),
    )
    try:
        found = solve(again)
    except ReleasedWorkDoesNotFit as error:
        real = np.append(np.arange(problem.machine_count), problem.option_machine[_cyclic(problem)])
        machines = sorted({int(real[machine]) for machine in error.machines})
        raise ReleasedWorkDoesNotFit(tuple(machines), error.items) from None
    rivals = [found.plan] if is_firm else [*given, found.plan]
    plan = max(rivals, key=lambda each: _worth(problem, each))
    is_optimal = math.isclose(value_of(problem, plan), shared.bound)
    return replace(
        shared,
        plan=plan,
        stop_reason="optimal"
        if is_optimal
        else "iterations"
        if settings.iterations
        else "time_limit",
        seconds=shared.seconds + found.seconds,
        convergence=found.convergence,
    )


def _worth(problem: Problem, plan: Plan) -> tuple[float, ...]:
    margins = np.bincount(problem.line_tier, plan.units * problem.line_margin, problem.tier_count)
    return *margins[:-1].round(6), value_of(problem, plan)


def _cyclic(problem: Problem) -> Counts:
    return np.flatnonzero(problem.option_cycle_lots > 1)


def _with_shared_cycles(problem: Problem) -> Problem:
    capacity = problem.capacity.copy()
    for machine in np.unique(problem.option_machine[_cyclic(problem)]):
        own = problem.option_machine == machine
        # Every load is a multiple of this, so the rest of a day is of no use.
        step = math.gcd(*problem.option_minutes[own], *problem.option_setup_minutes[own])
        capacity[machine] -= capacity[machine] % (step or 1)
    return replace(
        problem,
        capacity=capacity,
        option_minutes=problem.option_minutes // problem.option_cycle_lots.astype(object),
        option_cycle_lots=np.ones_like(problem.option_cycle_lots),
    )


def _released_lots(problem: Problem, plan: Plan) -> Counts:
    """By option and day. Released lots must pass their later steps too, as they do in `plan`."""
    lots = np.zeros_like(plan.lots)
    lots[:, 0] = problem.option_released
    lacking = problem.item_released[problem.step_item] - problem.step_done
    np.subtract.at(lacking, problem.option_step, lots[:, 0])
    for option in np.flatnonzero(lacking[problem.option_step] > 0):
        more = min(lacking[problem.option_step[option]], plan.lots[option, 0] - lots[option, 0])
        lots[option, 0] += more
        lacking[problem.option_step[option]] -= more
    return lots


def _load(problem: Problem, cycles: Counts, options: Counts) -> Amounts:
    """By machine and day, the minutes of these options' cycles."""
    own = cycles[options].astype(object)
    minutes = own * problem.option_minutes[options, None]
    minutes += (own > 0) * problem.option_setup_minutes[options, None]
    load = np.zeros(problem.capacity.shape, object)
    np.add.at(load, problem.option_machine[options], minutes)
    return load


def _granted_cycles(problem: Problem, wanted: Counts, kept: Counts) -> Counts:
    """By option and day. Those of the `kept` lots come first, then the fullest."""
    cyclic, plain = _cyclic(problem), np.flatnonzero(problem.option_cycle_lots == 1)
    size = problem.option_cycle_lots[:, None]
    granted = cycles_of(kept, size)
    free = problem.capacity - _load(problem, granted, cyclic)
    if len(full := np.flatnonzero((free < _load(problem, kept, plain)).any(axis=1))):
        raise ReleasedWorkDoesNotFit(tuple(full.tolist()), ())
    free -= np.maximum(_load(problem, wanted, plain), _load(problem, kept, plain))

    def grant(option: int, day: int, cycles: int) -> int:
        machine, each = problem.option_machine[option], problem.option_minutes[option]
        setup = 0 if granted[option, day] else problem.option_setup_minutes[option]
        left = free[machine, day] - setup
        cycles = min(cycles, left // each if each else cycles)
        if left < 0 or cycles <= 0:
            return 0
        free[machine, day] = left - int(cycles) * each
        granted[option, day] += cycles
        return cycles

    runs = [(cyclic[at], day) for at, day in np.argwhere(wanted[cyclic])]
    runs.sort(key=lambda run: -(wanted[run] % size[run[0], 0]) / size[run[0], 0])
    for whole in (wanted // size, cycles_of(wanted, size)):
        for option, day in runs:
            grant(option, day, whole[option, day] - granted[option, day])
    owed = cycles_of(wanted, size) - granted
    for option, day in runs:
        for other in (*range(day - 1, -1, -1), *range(day + 1, problem.days)):
            if owed[option, day] > 0:
                owed[option, day] -= grant(option, other, owed[option, day])
    # Time that no other work could use lets the second search move lots between days.
    in_use = cyclic[wanted[cyclic].any(axis=1)]
    for option in in_use[~np.isin(problem.option_machine[in_use], problem.option_machine[plain])]:
        for day in range(problem.days):
            grant(option, day, 1)
    return granted


def _within(problem: Problem, granted: Counts) -> Problem:
    """Each option with cycles gets a machine of its own, which has a minute for each lot."""
    cyclic = _cyclic(problem)
    machine, minutes = problem.option_machine.copy(), problem.option_minutes.copy()
    setup = problem.option_setup_minutes.copy()
    machine[cyclic] = problem.machine_count + np.arange(len(cyclic))
    minutes[cyclic], setup[cyclic] = problem.scale, 0
    room = (granted * problem.option_cycle_lots[:, None])[cyclic].astype(object) * problem.scale
    return replace(
        problem,
        capacity=np.vstack([problem.capacity - _load(problem, granted, cyclic), room]),
        option_machine=machine,
        option_minutes=minutes,
        option_setup_minutes=setup,
        option_cycle_lots=np.ones_like(problem.option_cycle_lots),
    )
