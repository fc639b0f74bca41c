"""One stage, planned by the swarm, by HiGHS, or by both."""

from dataclasses import dataclass, replace

from pmd.solvers.one_day.incumbent import Incumbent
from pmd.solvers.one_day.local_search.search import LocalSearch
from pmd.solvers.one_day.mip.exact import search_exactly
from pmd.solvers.one_day.mip.relaxation import relax
from pmd.solvers.one_day.presolve.presolved import Candidate
from pmd.solvers.one_day.swarm.generations import Swarm
from pmd.solvers.runtime.budget import Budget, iteration_work
from pmd.solvers.runtime.threads import Threads

PROVABLE_SIZE = 600  # Up to this `Presolved.size`, HiGHS keeps a core until it has a proof.
SIZE_PER_SECOND = 2000  # Larger plants would not get past HiGHS's first node.
PROMISING_GAP = 0.002
FIRST_PLAN_ITERATIONS = 5  # A poorer plan leaves much to the slow last pass.


@dataclass(frozen=True)
class StageSearch:
    local_search: LocalSearch
    threads: Threads
    start: Candidate | None

    def run(self, solver: str, incumbent: Incumbent, budget: Budget) -> None:
        if incumbent.is_settled or budget.is_spent:
            return
        presolved, is_stopping = incumbent.presolved, self.threads.stopping.is_set
        relaxation = self.threads.run(
            lambda: relax(presolved, incumbent.stage, budget, is_stopping)
        )
        incumbent.limit_throughput(relaxation.bound)
        swarm = Swarm(self.local_search, incumbent, relaxation, self.start, self.threads)

        def tighten() -> None:
            tighter = relax(presolved, incumbent.stage, budget, is_stopping, relaxation)
            incumbent.limit_throughput(tighter.bound)

        tightening = self.threads.start(tighten)
        if not _has_core_to_spare(budget):
            tightening.result()
        largest = max(PROVABLE_SIZE, SIZE_PER_SECOND * budget.core_seconds(presolved.size))
        if solver == "exact":
            swarm.search(_opening(budget, presolved.size, 0.03))
            if not self.threads.run(lambda: search_exactly(incumbent, budget, is_stopping)):
                swarm.search(budget)
        elif solver == "auto" and presolved.size <= largest:
            self._swarm_and_highs(swarm, incumbent, budget)
        else:
            swarm.search(budget)
        tightening.result()

    def _swarm_and_highs(self, swarm: Swarm, incumbent: Incumbent, budget: Budget) -> None:
        """HiGHS starts from the swarm's first plans, and gives way if no proof is in sight."""
        swarm.search(_opening(budget, incumbent.presolved.size, 0.1))
        trial = budget.share(0.3)

        def is_in_sight() -> bool:
            is_small = incumbent.presolved.size <= PROVABLE_SIZE
            return is_small or incumbent.gap < PROMISING_GAP * incumbent.bound

        def gives_way() -> bool:
            return self.threads.stopping.is_set() or (trial.is_spent and not is_in_sight())

        proving = self.threads.start(lambda: search_exactly(incumbent, budget, gives_way))
        if _has_core_to_spare(budget):
            beside = budget if is_in_sight() else trial
            swarm.search(replace(beside, threads=budget.threads - 1), until=proving.done)
        else:
            proving.result()
        if not proving.done() and is_in_sight():
            swarm.search(replace(budget, threads=budget.threads - 1), until=proving.done)
        swarm.search(budget)
        proving.result()


def _opening(budget: Budget, size: int, share: float) -> Budget:
    """A share of the budget: enough for a first plan, and no more than a good one needs."""
    needed = FIRST_PLAN_ITERATIONS * iteration_work(size) / max(1.0, budget.work(size))
    share = max(share, min(0.5, needed))
    return budget.share(share).at_most(1e3 * (size + 10) * min(size + 1, 300), size)


def _has_core_to_spare(budget: Budget) -> bool:
    """A repeatable run does one thing at a time, so that no result depends on which ends first."""
    return budget.is_timed and budget.threads > 1
