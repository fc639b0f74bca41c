"""The tiers in order, each keeping what the earlier ones were granted."""

from concurrent.futures import Future

import numpy as np

from pmd.solvers.one_day.incumbent import Incumbent
from pmd.solvers.one_day.mip.relaxation import Pricing
from pmd.solvers.one_day.presolve.feasibility import trimmed_if_feasible
from pmd.solvers.one_day.presolve.presolved import Candidate, Presolved, Stage
from pmd.solvers.one_day.stages.released import place_released_lots
from pmd.solvers.one_day.stages.short_searches import serve_in_full, serve_in_turn
from pmd.solvers.one_day.stages.stage_search import StageSearch
from pmd.solvers.runtime.budget import Budget, iteration_work
from pmd.solvers.runtime.progress import Progress

FEW_TIERS = 6
TINY_SIZE = 300  # With no clock to mind, such a plant gets a stage for every tier.
FIRST_SHARE = 0.15  # at least, for the first tier that cannot have everything


class TierByTier:
    def __init__(
        self,
        presolved: Presolved,
        search: StageSearch,
        solver: str,
        progress: Progress,
        pricing: Future[Pricing],
    ) -> None:
        self._pricing = pricing
        self._presolved, self._search, self._solver, self._progress = (
            presolved,
            search,
            solver,
            progress,
        )
        self._is_stopping = search.threads.stopping.is_set
        self.candidate = search.threads.run(
            lambda: place_released_lots(search, may_branch=solver != "swarm")
        )
        self.bound = self.worst_earlier_gap = 0.0
        self.is_settled = True

    def plan(self, budget: Budget) -> None:
        tiers = self._presolved.tiers[self._serve_leading_tiers(budget) :]
        # A tier's share of the budget grows with its size, but a small one still gets its turn.
        weights = (
            np.bincount(self._presolved.demand.tier, minlength=tiers[-1] + 1)[tiers] ** 0.7 + 1
        )
        weights[0] = max(weights[0], FIRST_SHARE * weights.sum())
        weights[-1] = max(weights[-1], FIRST_SHARE * weights.sum())
        position = 0
        while position < len(tiers):
            shares = weights[position:] / weights[position:].sum()
            work = shares * budget.work(self._presolved.size)
            is_large = work >= 3 * iteration_work(self._presolved.size)
            is_large[0] |= position == 0 or len(shares) <= FEW_TIERS
            is_large[0] |= self._presolved.size < TINY_SIZE and not budget.is_timed
            is_large[-1] = True
            small = int(is_large.argmax())
            if small:
                share = float(shares[:small].sum())
                self._serve_small_tiers(tiers[position : position + small], budget.share(share))
            else:
                # Later tiers often need less than their share, so lend some of it.
                share = float(1 - (1 - shares[0]) ** 1.5)
                self._serve_tier(tiers[position], budget.share(share))
            budget, position = budget.after(share), position + max(1, small)

    def _serve_leading_tiers(self, budget: Budget) -> int:
        """Bisect for how many tiers can have everything. The last one always gets a stage."""
        fitting, most = 0, len(self._presolved.tiers) - 1
        while fitting < most:
            count = (fitting + most + 1) // 2
            if candidate := self._serve_in_full(
                self._presolved.tiers[count - 1], budget.share(0.02)
            ):
                self.candidate, fitting = candidate, count
                self._progress.note(self._presolved.throughput(candidate), "swarm")
            else:
                most = count - 1
        return fitting

    def _serve_in_full(self, tier: int, budget: Budget) -> Candidate | None:
        search, size = self._search, self._presolved.size
        near = search.start or self.candidate
        budget = budget.at_most(3 * iteration_work(size), size)
        return search.threads.run(
            lambda: serve_in_full(search.local_search, tier, near, budget, self._is_stopping)
        )

    def _serve_small_tiers(self, tiers: list[int], budget: Budget) -> None:
        presolved, search = self._presolved, self._search
        prices = self._pricing.result().prices * presolved.supply.resource_grid
        self.candidate = search.threads.run(
            lambda: serve_in_turn(
                search.local_search, tiers, self.candidate, prices, budget, self._is_stopping
            )
        )
        self._progress.note(presolved.throughput(self.candidate), "swarm")
        self.is_settled &= bool(
            (presolved.tier_values(self.candidate.units) >= presolved.tier_ceilings)[tiers].all()
        )

    def _serve_tier(self, tier: int, budget: Budget) -> None:
        presolved, start = self._presolved, self._search.start
        stage = Stage(tier, presolved.tier_values(self.candidate.units)[:tier])
        incumbent = Incumbent(presolved, stage, self.candidate, self._progress)
        if (known := presolved.preferences.known_bound) is not None and len(presolved.tiers) == 1:
            incumbent.limit_throughput(known)
        if start:
            so_far = Candidate(start.units * (presolved.demand.tier <= tier), start.lots)
            if feasible := trimmed_if_feasible(presolved, so_far):
                incumbent.offer(feasible, "start")
        self._search.run(self._solver, incumbent, budget)
        self.candidate, self.bound = incumbent.candidate, incumbent.bound
        self.is_settled &= incumbent.is_settled
        if not presolved.is_last(stage):
            self.worst_earlier_gap = max(self.worst_earlier_gap, incumbent.gap)
