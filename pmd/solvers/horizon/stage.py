"""One tier's search: the swarm, HiGHS, or both, as the solver and the plant's size have it."""

from dataclasses import replace

from pmd.model import Plan, Problem
from pmd.settings.solver import SolverName
from pmd.solvers.horizon.bound.relaxation import budget_size
from pmd.solvers.horizon.context import Context
from pmd.solvers.horizon.incumbent import Incumbent
from pmd.solvers.horizon.mip.exact import solve_exactly
from pmd.solvers.horizon.mip.goal import Goal, tolerance
from pmd.solvers.horizon.mip.lot_sizing import LotSizing, lot_sizing_pays
from pmd.solvers.horizon.mip.programme import programme_size
from pmd.solvers.horizon.swarm.generations import Swarm
from pmd.solvers.runtime.budget import Budget

PROVABLE_ENTRIES_PER_SECOND = 400  # On a larger programme `auto` expects no proof.
ALWAYS_PROVABLE_ENTRIES = 600
START_WORK, START_SHARE = 1000, 0.3  # for the plan that HiGHS starts from
SIZING_START_WORK = 30_000
TIGHTENING_SHARE, PROVING_SHARE, IMPROVING_SHARE = 0.15, 0.1, 0.75


def is_provable(context: Context, budget: Budget, goal: Goal) -> bool:
    seconds = budget.core_seconds(context.plant.size)
    most = ALWAYS_PROVABLE_ENTRIES + PROVABLE_ENTRIES_PER_SECOND * seconds
    return context.solver == "exact" or (
        context.solver == "auto" and programme_size(context.problem, goal) <= most
    )


def sizes_lots(problem: Problem, solver: SolverName, budget: Budget, goal: Goal) -> bool:
    """Whether setup and holding costs get a search of their own."""
    has_costs = problem.option_setup_cost.any() or problem.item_holding_cost.any()
    return (
        solver == "auto"
        and bool(has_costs)
        and programme_size(problem) > ALWAYS_PROVABLE_ENTRIES
        and lot_sizing_pays(problem, budget.core_seconds(budget_size(problem)), goal)
    )


class Stage:
    def __init__(self, context: Context, incumbent: Incumbent, goal: Goal, bound: float) -> None:
        self._context, self._incumbent, self._goal = context, incumbent, goal
        self.bound = bound
        """The most that any plan scores for the goal."""
        self._is_proven = False

    @property
    def is_done(self) -> bool:
        score = self._incumbent.score.by_tier[self._goal.tier]
        return self._is_proven or score >= self.bound - tolerance(self.bound)

    def search(self, swarm: Swarm, budget: Budget) -> None:
        context = self._context
        is_sized = sizes_lots(context.problem, context.solver, budget, self._goal)
        if is_sized and self._goal.counts_costs(context.problem):
            self._size_lots(swarm, budget)
            return
        if not is_provable(context, budget, self._goal):
            swarm.search(budget, lambda: self.is_done)
            return
        share = min(START_SHARE, context.share_for(START_WORK, budget))
        swarm.search(budget.share(share), lambda: self.is_done)
        budget = budget.after(share)
        if context.solver == "auto" and budget.is_timed and budget.threads > 1:
            proving = context.threads.start(lambda: self.prove(budget))
            swarm.search(replace(budget, threads=budget.threads - 1), lambda: self.is_done)
            proving.result()
        else:
            share = 1 if context.solver == "exact" else 0.5
            context.threads.run(lambda: self.prove(budget.share(share)))
        # HiGHS may have had too little time to begin, or its process may have died.
        swarm.search(budget.after(share), lambda: self.is_done)

    def _size_lots(self, swarm: Swarm, budget: Budget) -> None:
        """The swarm gives a first plan while HiGHS gives a bound; then the setups are annealed."""
        context, incumbent, threads = self._context, self._incumbent, self._context.threads
        sizing, first = LotSizing(context.problem, self._goal), budget.share(TIGHTENING_SHARE)

        def is_over() -> bool:
            self.bound = min(self.bound, sizing.bound)
            return threads.stopping.is_set() or self.is_done

        def best() -> Plan:
            return incumbent.schedule

        def offer(schedule: Plan) -> None:
            incumbent.offer(schedule, "lot sizing")

        def improve(lane: int) -> None:
            """The first lane ends by branching, which lowers the bound and may prove the plan."""
            share = 1.0 if lane else IMPROVING_SHARE
            seed = (context.seed + lane) % 2**31
            sizing.improve(best, offer, budget.share(share), is_over, seed)
            if not lane and (warning := sizing.branch(best, offer, budget.after(share), is_over)):
                incumbent.progress.warn(warning)

        tightening = threads.start(lambda: sizing.tighten(first, threads.stopping.is_set))
        alone = replace(first, threads=max(1, budget.threads - 1))
        share = min(1.0, context.share_for(SIZING_START_WORK, first))
        swarm.search(alone.share(share), lambda: self.is_done)
        tightening.result()
        budget = budget.after(TIGHTENING_SHARE)
        if is_provable(context, budget.share(PROVING_SHARE), self._goal):
            threads.run(lambda: self.prove(budget.share(PROVING_SHARE)))
            budget = budget.after(PROVING_SHARE)
        lanes = budget.threads if budget.is_timed else 1
        if not is_over():
            threads.map(improve, range(lanes), lanes)
        swarm.search(budget.after(1), is_over)  # It may have found nothing to decide.
        is_over()

    def prove(self, budget: Budget) -> None:
        context, incumbent = self._context, self._incumbent
        if self.is_done:
            return

        def offer(schedule: Plan) -> None:
            incumbent.offer(schedule, "highs")

        def tighten(bound: float) -> None:
            if bound > -float("inf"):
                self.bound = min(self.bound, bound)

        outcome = solve_exactly(
            context.problem,
            self._goal,
            budget,
            context.threads.stopping.is_set,
            start=incumbent.schedule,
            offer=offer,
            on_bound=tighten,
        )
        if outcome.schedule is not None:
            incumbent.offer(outcome.schedule, "highs", wins_ties=True)
        if outcome.warning:
            incumbent.progress.warn(outcome.warning)
        if outcome.is_proven:
            self._is_proven = True
            tighten(outcome.score)
