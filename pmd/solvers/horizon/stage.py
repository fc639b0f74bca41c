"""One tier's search: the swarm, HiGHS, or both, as the solver and the plant's size have it."""

from dataclasses import replace

from pmd.model.horizon.schedule import Schedule
from pmd.solvers.horizon.context import Context
from pmd.solvers.horizon.incumbent import Incumbent
from pmd.solvers.horizon.mip.exact import solve_exactly
from pmd.solvers.horizon.mip.goal import Goal, tolerance
from pmd.solvers.horizon.mip.programme import programme_size
from pmd.solvers.horizon.swarm.generations import Swarm
from pmd.solvers.runtime.budget import Budget

PROVABLE_ENTRIES_PER_SECOND = 400  # On a larger programme `auto` expects no proof.
ALWAYS_PROVABLE_ENTRIES = 600
START_WORK, START_SHARE = 1000, 0.3  # for the plan that HiGHS starts from


def is_provable(context: Context, budget: Budget) -> bool:
    seconds = budget.core_seconds(context.plant.size)
    most = ALWAYS_PROVABLE_ENTRIES + PROVABLE_ENTRIES_PER_SECOND * seconds
    return context.solver == "exact" or (
        context.solver == "auto" and programme_size(context.problem) <= most
    )


class Stage:
    def __init__(self, context: Context, incumbent: Incumbent, goal: Goal, bound: float) -> None:
        self._context, self._incumbent, self._goal = context, incumbent, goal
        self.bound = bound
        """On the goal's score."""
        self._is_proven = False

    @property
    def is_done(self) -> bool:
        score = self._incumbent.score.by_tier[self._goal.tier]
        return self._is_proven or score >= self.bound - tolerance(self.bound)

    def search(self, swarm: Swarm, budget: Budget) -> None:
        context = self._context
        if not is_provable(context, budget):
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

    def prove(self, budget: Budget) -> None:
        context, incumbent = self._context, self._incumbent
        if self.is_done:
            return

        def offer(schedule: Schedule) -> None:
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
