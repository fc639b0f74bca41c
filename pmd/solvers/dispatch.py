"""The one way into the solvers: the first that supports every rule of a problem gets it."""

import math
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from typing import NamedTuple

from pmd.domain.errors import InputError, Issue
from pmd.model import Improvement, Plan, Preferences, Problem, Solution, rules
from pmd.model.bound import with_sound_claim
from pmd.model.precedence import serve_earlier_tiers
from pmd.model.rules import Rule, rules_in
from pmd.model.value import value_of
from pmd.settings import Settings
from pmd.settings.solver import SolverName
from pmd.solvers.cycles import solve_in_cycles
from pmd.solvers.one_day import top_up as last_pass
from pmd.solvers.one_day.view import DayView
from pmd.solvers.request import Request
from pmd.solvers.runtime import background
from pmd.solvers.substitutes.trials import solve_with_substitutes


class Solver(NamedTuple):
    title: str
    names: tuple[SolverName, ...]
    """The settings that it answers to."""
    module: str
    """Its `solve` takes a `Request`. It is imported when needed, since that loads Numba."""
    rules: set[Rule]


_ORDER_RULES = {rules.TIERS, rules.MINIMUM_SHIPMENTS, rules.RELEASED_LOTS}
ONE_DAY = Solver(
    "the one-day search",
    ("auto", "swarm", "exact"),
    "pmd.solvers.one_day.day_search",
    {*_ORDER_RULES, rules.LEAST_FULL_LINES},
)
BY_DAYS = Solver(
    "the search by days",
    ("auto", "swarm", "exact"),
    "pmd.solvers.horizon.horizon_search",
    {
        *_ORDER_RULES,
        rules.SEVERAL_DAYS,
        rules.LOTS_UNDER_WAY,
        rules.SETUPS,
        rules.CYCLES,  # through `solve_in_cycles`
        rules.HOLDING_COSTS,
        rules.LEAD_TIMES,
        rules.PURCHASES,
        rules.DEEP_BILLS,
        rules.ASSEMBLY_LOTS,
        rules.FIRM_PROMISES,
        rules.PURCHASE_SIZES,  # in the value of each plan that is found
        rules.SHIP_DAYS,
        rules.VALIDITY,
        rules.SUBSTITUTES,  # through `solve_with_substitutes`
    },
)
TIMETABLE = Solver(
    "the timetable search",
    ("auto", "swarm"),
    "pmd.solvers.timetable.search",
    {*BY_DAYS.rules, rules.TIMETABLE},
)
PAPER = Solver(
    "the paper's algorithms",
    ("paper", "paper-basic", "paper-ga"),
    "pmd.solvers.paper.published",
    set(),
)
SOLVERS = (ONE_DAY, BY_DAYS, TIMETABLE, PAPER)  # The one-day search is the better where it applies.


def solve(
    problem: Problem,
    settings: Settings,
    start: Plan | None = None,
    preferences: Preferences = Preferences(),
    progress: Callable[[Improvement], None] | None = None,
    notify: Callable[[str], None] | None = None,
) -> Solution:
    """Plan the problem. The clock starts once the compiled code is loaded.

    The result is never worse than a feasible `start`, and an infeasible one is repaired.
    `progress` may be called from another thread. The paper's algorithms take no start and no
    preferences. Raises `InputError` and `ReleasedWorkDoesNotFit`.
    """
    solver = solver_for(problem, settings.solver.name, preferences)
    request = Request(
        problem, settings.solver, settings.paper, start, preferences, progress, notify
    )
    module = import_module(solver.module)

    def search(request: Request) -> Solution:
        found: Solution = _stand_in(request, module.warm_up) or module.solve(request)
        return found

    def plainly(request: Request) -> Solution:
        by_cycles = solver is BY_DAYS and rules.CYCLES.is_used(problem)
        return solve_in_cycles(request, search) if by_cycles else search(request)

    found = solve_with_substitutes(request, plainly) if problem.substitutes else plainly(request)
    found = with_sound_claim(found, value_of(problem, found.plan), problem.book)
    if math.isinf(preferences.promise_cost):
        return found
    return replace(found, plan=serve_earlier_tiers(problem, found.plan))


def solver_for(
    problem: Problem, name: SolverName, preferences: Preferences = Preferences()
) -> Solver:
    """Raises `InputError`, with each rule that the last solver of that name lacks."""
    used = rules_in(problem, preferences)
    for solver in (named := [each for each in SOLVERS if name in each.names]):
        if solver.rules.issuperset(used):
            return solver
    last = named[-1]
    raise InputError(_refusal(last, rule) for rule in used if rule not in last.rules)


def can_solve(problem: Problem, name: SolverName, preferences: Preferences) -> bool:
    used = rules_in(problem, preferences)
    return any(name in solver.names and solver.rules.issuperset(used) for solver in SOLVERS)


def top_up(problem: Problem, plan: Plan) -> Plan:
    """A feasible plan, with whatever can be added to it without a search."""
    if ONE_DAY.rules.issuperset(rules_in(problem)):
        view = DayView(problem)
        plan = view.plan_of(last_pass.top_up(view.problem, view.day_plan(plan)))
    return serve_earlier_tiers(problem, plan)


def _stand_in(request: Request, warm_up: Callable[[None], None]) -> Solution | None:
    """A quick plan, if the run would rather not wait for the solver to be compiled."""
    problem = request.problem
    is_supported = BY_DAYS.rules.issuperset(rules_in(problem, request.preferences))
    if not (is_supported and background.stands_in(warm_up)):
        return None
    found: Solution | None = import_module("pmd.solvers.horizon.stand_in").solve(request)
    return found and replace(found, plan=top_up(problem, found.plan))


def _refusal(solver: Solver, rule: Rule) -> Issue:
    message = f"{solver.title} cannot honour {rule.name}"
    if rule in BY_DAYS.rules:
        ignoring = "ignore them with --policy throughput, or " * (rule == rules.TIERS)
        message += f"; {ignoring}use --solver auto"
    return Issue("error", "", message)
