"""A problem in the solvers' terms, and the stages in which its tiers are planned."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pmd.model import Counts, Floats
from pmd.model.arrays import totals
from pmd.solvers.one_day.day_problem import DayPlan, DayPreferences, DayProblem
from pmd.solvers.one_day.presolve.demand import Demand, pool_lines
from pmd.solvers.one_day.presolve.promises import Promises, promises_of
from pmd.solvers.one_day.presolve.supply import Supply, net_supply

ROUNDING = 1e-13  # Sums of margins that differ by less than this share are equal.


@dataclass(frozen=True, eq=False)
class Candidate:
    """A plan in the solvers' terms."""

    units: Counts  # by item
    lots: Counts  # by option, beyond the fixed ones


@dataclass(frozen=True, eq=False)
class Stage:
    """Plan the tiers up to this one, with each earlier tier keeping the throughput it has."""

    tier: int
    granted: Floats  # by earlier tier

    @property
    def floors(self) -> Floats:
        return self.granted * (1 - ROUNDING)


class Presolved:
    def __init__(self, problem: DayProblem, preferences: DayPreferences) -> None:
        self.problem = problem = _with_every_bill(problem)
        self.preferences = preferences
        self.demand: Demand = pool_lines(problem, preferences)
        self.supply: Supply = net_supply(problem, self.demand)
        self.anchor = self.candidate_of(preferences.anchor) if preferences.anchor else None

    @cached_property
    def most_units(self) -> Counts:
        """By item: what it could get with the plant to itself."""
        demand = self.demand
        reach = (self.problem.product_stock + self.supply.most_built)[demand.product]
        return np.where(reach < demand.minimum, 0, np.minimum(reach, demand.quantity))

    @cached_property
    def tiers(self) -> list[int]:
        """The tiers in which something can be served; at least one."""
        return np.unique(self.demand.tier[self.most_units > 0]).tolist() or [0]

    @cached_property
    def size(self) -> int:
        """Roughly the work of trying each choice once."""
        entries = np.diff(self.problem.bom_start)[self.demand.product]
        return len(self.problem.option_resource) + int((entries + 1).sum())

    @cached_property
    def margin_step(self) -> float:
        """Every throughput is a multiple of this; 0 if the margins have no handy divisor."""
        millionths = np.rint(self.demand.slice_margin * 1e6)
        if (millionths / 1e6 != self.demand.slice_margin).any() or (millionths > 2**53).any():
            return 0.0
        return float(np.gcd.reduce(millionths.astype(np.int64))) / 1e6

    @cached_property
    def tier_ceilings(self) -> Floats:
        return self.tier_values(self.most_units)

    @cached_property
    def change_costs(self) -> Floats:
        """By option: the money that one lot more or less than the anchor's must earn."""
        on_machine = self.problem.option_resource < self.problem.machine_count
        if self.anchor is None or self.preferences.anchor is None:
            return np.zeros(len(on_machine))
        lots = max(1, int(self.preferences.anchor.lots[on_machine].sum()))
        per_lot = self.throughput(self.anchor) / lots
        return on_machine * self.preferences.change_cost * per_lot

    @cached_property
    def promises(self) -> Promises:
        share = self.preferences.promise_cost
        return promises_of(self.problem, self.demand, share, self.most_units)

    def promise_costs(self, stage: Stage) -> Floats:
        """By promise. Those of later tiers are not yet at stake."""
        return self.promises.cost * (self.demand.tier[self.promises.item] <= stage.tier)

    @cached_property
    def stays_close(self) -> bool:
        return bool(self.change_costs.any() or len(self.promises.item))

    @cached_property
    def has_preferences(self) -> bool:
        wishes = self.preferences
        return bool(self.stays_close or wishes.completion_bonus or wishes.least_full_lines)

    def candidate_of(self, plan: DayPlan) -> Candidate:
        lots = (plan.lots - self.supply.option_fixed).clip(0)
        return Candidate(self.demand.item_units(plan.units), lots)

    def plan_of(self, candidate: Candidate) -> DayPlan:
        return DayPlan(
            self.demand.line_units(candidate.units), candidate.lots + self.supply.option_fixed
        )

    def tier_values(self, units: Counts) -> Floats:
        return totals(self.demand.tier, self.demand.item_values(units), self.problem.tier_count)

    def throughput(self, candidate: Candidate) -> float:
        return float(self.demand.item_values(candidate.units).sum())

    def full_lines(self, candidate: Candidate) -> int:
        """Only meaningful when completion counts, which makes each line an item."""
        return int((candidate.units == self.demand.quantity).sum())

    def score(self, candidate: Candidate, stage: Stage) -> float:
        """What the solvers maximise: throughput, with the preferences priced in."""
        score = self.throughput(candidate) + self.preferences.completion_bonus * self.full_lines(
            candidate
        )
        if self.anchor is not None:
            added = candidate.lots - self.anchor.lots
            changed = np.maximum(added, -added * self.is_last(stage))
            score -= float((self.change_costs * changed).sum())
            score -= float(self.promise_costs(stage) @ self.promises.broken(candidate.units))
        return score

    def is_last(self, stage: Stage) -> bool:
        """Until the last stage, a lot of the anchor's that is not run may be a later tier's."""
        return stage.tier == self.tiers[-1]

    def least_full_lines(self, stage: Stage) -> int:
        return self.preferences.least_full_lines * self.is_last(stage)

    def unit_limits(self, stage: Stage) -> tuple[Counts, Counts]:
        """By item, the least and most units. A tier that has all it can get is settled."""
        tier = self.demand.tier
        settled = np.zeros(self.problem.tier_count, np.bool_)
        settled[: stage.tier] = stage.granted >= self.tier_ceilings[: stage.tier]
        return self.most_units * settled[tier], self.most_units * (tier <= stage.tier)


def _with_every_bill(problem: DayProblem) -> DayProblem:
    """A product with no bill of materials has only its stock, as if it needed a missing part."""
    lacking = np.diff(problem.bom_start) == 0
    places = problem.bom_start[:-1][lacking]
    return replace(
        problem,
        bom_start=problem.bom_start + np.append(0, np.cumsum(lacking)),
        bom_part=np.insert(problem.bom_part, places, len(problem.part_stock)),
        bom_quantity=np.insert(problem.bom_quantity, places, problem.scale),
        part_lot_size=np.append(problem.part_lot_size, 1),
        part_stock=np.append(problem.part_stock, np.zeros(1, object)),
        step_start=np.append(problem.step_start, problem.step_start[-1]),
    )
