"""A plan that needs no compiler: the greedy pass, interpreted, and HiGHS for prices and proofs."""

from dataclasses import replace
from functools import partial

import numpy as np

from pmd.model import Plan, Problem, Solution, StopReason
from pmd.model.feasibility import is_feasible
from pmd.model.netting import without_spare_lots
from pmd.model.solution import unpriced
from pmd.solvers.horizon.context import Context
from pmd.solvers.horizon.incumbent import Incumbent
from pmd.solvers.horizon.local_search.entry import run_action
from pmd.solvers.horizon.mip.goal import Goal, tolerance
from pmd.solvers.horizon.mip.programme import Programme, programme_size
from pmd.solvers.horizon.mip.released import fit_released_work
from pmd.solvers.horizon.presolve.plant_arrays import PlantArrays
from pmd.solvers.horizon.replanning import gives_up_too_much
from pmd.solvers.horizon.scoring import Scoring
from pmd.solvers.horizon.stage import Stage, is_provable
from pmd.solvers.horizon.swarm.objective import weighted_objective
from pmd.solvers.horizon.swarm.particle import InnerSearch
from pmd.solvers.horizon.swarm.passes import brought_forward, filled
from pmd.solvers.horizon.tuning import Tuning
from pmd.solvers.mip.highs import relax
from pmd.solvers.request import Request
from pmd.solvers.runtime.background import NOTE, STAND_IN_SECONDS
from pmd.solvers.runtime.budget import Budget, start_budget
from pmd.solvers.runtime.progress import Progress
from pmd.solvers.runtime.threads import Threads

MOST_ENTRIES = 50_000  # Interpreting a larger plant would not beat the compiler by much.


def solve(request: Request) -> Solution | None:
    """None where the wait is worth it: on a large plant, or if promises have to be moved."""
    problem, anchor = request.problem, request.preferences.anchor
    if programme_size(problem) > MOST_ENTRIES or (anchor and not is_feasible(problem, anchor)):
        return None
    budget = start_budget(request.settings.model_copy(update={"time_limit": STAND_IN_SECONDS}))
    progress, scoring = Progress(request.progress), Scoring(problem, request.preferences)
    with Threads(budget.threads) as threads:
        context = Context(PlantArrays(problem), "auto", request.settings.seed, threads, Tuning())
        released = fit_released_work(problem, budget)
        pricing = threads.start(lambda: _priced(problem, released, budget.share(0.5), threads))
        best = Incumbent(scoring.without_anchor, released, progress)
        if anchor:
            best.offer(without_spare_lots(problem, anchor), "start")
        _fill(context, best)
        kept = Incumbent(scoring, best.schedule, progress)
        is_proven = is_provable(context, budget, Goal()) and _prove(context, best, budget)
        if anchor and not gives_up_too_much(kept, kept.schedule, best.schedule):
            is_proven &= kept.score.value >= best.score.value - tolerance(best.score.value)
            best = kept
        priced = pricing.result()
    progress.note(best.score.value, "greedy")
    reason: StopReason = "optimal" if is_proven else "time_limit"
    return replace(
        priced,
        plan=best.schedule,
        bound=best.score.value if is_proven else priced.bound,
        stop_reason=reason,
        seconds=progress.seconds,
        convergence=tuple(progress.improvements),
        notes=(*progress.warnings, *[NOTE] * (not is_proven)),
    )


def _fill(context: Context, incumbent: Incumbent) -> None:
    """The passes ignore the clock: half of one would leave orders out for no reason."""
    objective = weighted_objective(incumbent.scoring)
    inner = InnerSearch(context.plant, objective, context.tuning, run_action.interpreted)
    incumbent.offer(filled(inner, incumbent.schedule, lambda: False), "greedy")
    sooner = brought_forward(inner, incumbent.schedule, lambda: False)
    incumbent.offer(sooner, "greedy", wins_ties=True)


def _prove(context: Context, incumbent: Incumbent, budget: Budget) -> bool:
    for tier, most in enumerate(incumbent.scoring.most_by_tier.tolist()):
        stage = Stage(context, incumbent, Goal(tier, incumbent.score.by_tier[:tier]), most)
        context.threads.run(partial(stage.prove, budget))
        if not stage.is_done:
            return False
    return True


def _priced(problem: Problem, plan: Plan, budget: Budget, threads: Threads) -> Solution:
    """The plan with the bound and the prices of the relaxation, tiers aside."""
    programme = Programme(replace(problem, line_tier=np.zeros_like(problem.line_tier)), Goal())
    matrix, made, seconds = programme.builder.build(), programme.production, budget.seconds_left
    _, duals = relax(
        matrix, effort=seconds / 2, seconds=seconds, is_stopping=threads.stopping.is_set
    )
    solution = unpriced(problem, plan, min(matrix.bound_from(duals), problem.book))
    return replace(
        solution, machine_prices=duals[made.load].clip(0), item_prices=duals[made.balance]
    )
