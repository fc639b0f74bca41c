"""From a horizon's problem to a feasible schedule with its bound."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pmd.model import Plan, Solution, StopReason
from pmd.model.feasibility import is_feasible
from pmd.model.netting import without_spare_lots
from pmd.solvers.horizon.bound import relaxation
from pmd.solvers.horizon.bound.relaxation import Relaxation
from pmd.solvers.horizon.context import Context
from pmd.solvers.horizon.incumbent import Incumbent
from pmd.solvers.horizon.local_search import entry
from pmd.solvers.horizon.mip.annealing import annealer
from pmd.solvers.horizon.mip.goal import tolerance
from pmd.solvers.horizon.mip.released import fit_released_work
from pmd.solvers.horizon.presolve.plant_arrays import PlantArrays
from pmd.solvers.horizon.replanning import replan
from pmd.solvers.horizon.scoring import Scoring
from pmd.solvers.horizon.swarm.objective import weighted_objective
from pmd.solvers.horizon.swarm.passes import brought_forward
from pmd.solvers.horizon.tier_by_tier import fill, plan_tiers
from pmd.solvers.horizon.tuning import Tuning
from pmd.solvers.request import Request
from pmd.solvers.runtime.budget import Budget, start_budget
from pmd.solvers.runtime.progress import Progress
from pmd.solvers.runtime.threads import Threads

FINISHING_WORK = 400  # for each choice that a plan has
GREEDY_SHARE = 0.3
FORCED_PROMISE_COST = 100.0  # the most, where some promise may have to be broken


def warm_up(notify: Callable[[str], None] | None = None) -> None:
    entry.compiled(notify)
    relaxation.warm_up(notify)
    annealer.warm_up(notify)


def solve(request: Request, tuning: Tuning = Tuning()) -> Solution:
    problem, settings = request.problem, request.settings
    start, preferences = request.start, request.preferences
    warm_up(request.notify)
    record, whole_budget = Progress(request.progress), start_budget(settings)
    with Threads(whole_budget.threads) as threads:
        context = Context(PlantArrays(problem), settings.name, settings.seed, threads, tuning)
        finishing = min(0.25, context.share_for(FINISHING_WORK, whole_budget))
        budget = whole_budget.share(1 - finishing)
        untiered = replace(problem, line_tier=np.zeros_like(problem.line_tier))
        relaxing = threads.start(lambda: context.relax(Relaxation(untiered), budget))
        if budget.threads == 1:
            relaxing.result()

        given = dict.fromkeys(each for each in (preferences.anchor, start) if each)
        fitting = [each for each in given if is_feasible(problem, each)]
        if preferences.anchor and preferences.anchor not in fitting:
            cost = min(preferences.promise_cost, FORCED_PROMISE_COST)
            preferences = replace(preferences, promise_cost=cost, known_bound=None)
        scoring = Scoring(problem, preferences, settings.change_cost)
        incumbent = _first_plan(context, scoring, fitting, budget, record)
        fill(context, incumbent, budget.share(GREEDY_SHARE))
        whole = relaxing.result()
        if preferences.anchor is None:
            proof = plan_tiers(context, incumbent, whole, budget)
        else:
            proof = replan(context, incumbent, preferences.anchor, whole, budget)
        _finish(context, incumbent, whole_budget.share(0.7))

    value = incumbent.score.value
    record.note(value, "start")  # Says nothing if the search noted it.
    bound = min(proof.bound, whole.bound)
    reason: StopReason = "time_limit" if budget.is_timed else "iterations"
    if proof.is_settled:
        reason = "optimal" if bound - value <= 20 * tolerance(bound) else "settled"
    return Solution(
        incumbent.schedule,
        bound,
        reason,
        record.seconds,
        tuple(record.improvements),
        whole.machine_prices,
        whole.item_prices,
        tuple(record.warnings),
    )


def _first_plan(
    context: Context, scoring: Scoring, fitting: list[Plan], budget: Budget, record: Progress
) -> Incumbent:
    """The best of the plans given, or else the released work alone."""
    problem, threads = context.problem, context.threads
    plans = [without_spare_lots(problem, each) for each in fitting]
    if not plans:
        released = threads.run(lambda: fit_released_work(problem, budget, threads.stopping.is_set))
        return Incumbent(scoring, released, record)
    incumbent = Incumbent(scoring, plans[0], record)
    record.note(incumbent.score.value, "start")
    for plan in plans[1:]:
        incumbent.offer(plan, "start")
    return incumbent


def _finish(context: Context, incumbent: Incumbent, budget: Budget) -> None:
    problem, schedule = context.problem, incumbent.schedule
    every_line = np.ones(len(problem.line_item), bool)
    objective = weighted_objective(incumbent.scoring).holding(every_line, schedule.shipments)
    sooner = brought_forward(context.inner(objective), schedule, lambda: budget.is_spent)
    incumbent.offer(sooner, "swarm", wins_ties=True)
    # Amounts with too many digits were rounded to the safe side, which may have left a spare lot.
    if context.plant.item_grid.is_rounded:
        incumbent.replace(without_spare_lots(problem, incumbent.schedule), "swarm")
