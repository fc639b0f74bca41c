"""Offering every plan found to every variant of a problem, so that luck is shared by all.

Variants differ from the baseline only in their capacities, and in order lines added at the end.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from pmd.model import Plan, Problem
from pmd.model.one_day.room import top_up
from pmd.model.one_day.usage import usage_of
from pmd.planning.satisfaction.scores import by_tier, throughput


class Offer:
    """A plan that is feasible in `source`."""

    def __init__(self, baseline: Problem, source: Problem, plan: Plan) -> None:
        self._source, self._plan = source, plan
        self._shared_lines = len(baseline.line_quantity)
        self._load = usage_of(source, plan).resource_load

    def start_in(self, problem: Problem) -> Plan:
        """The plan in another variant's numbering. It may not be feasible there."""
        if _same_lines(self._source, problem):
            return self._plan
        units = np.zeros_like(problem.line_quantity)
        units[: self._shared_lines] = self._plan.units[: self._shared_lines]
        return Plan(units, self._plan.lots)

    def fits(self, problem: Problem) -> bool:
        serves_own_lines = self._plan.units[self._shared_lines :].any()
        if serves_own_lines and not _same_lines(self._source, problem):
            return False
        capacity = problem.resource_capacity * self._source.scale
        return bool((self._load * problem.scale <= capacity).all())


def best_offer(problem: Problem, offers: Iterable[Offer], floor: float = 0.0) -> Plan:
    """The best by tier of the plans that fit and earn at least `floor`; the first wins a tie."""
    plans = (offer.start_in(problem) for offer in offers if offer.fits(problem))
    enough = (plan for plan in plans if throughput(problem, plan) >= floor)
    return max(enough, key=lambda plan: by_tier(problem, plan))


def exchange(
    baseline: Problem, variants: Sequence[Problem], offers: Sequence[Offer], floor: float
) -> tuple[Plan, list[Plan]]:
    """The best plan for the baseline, which earns at least `floor`, and for each variant.

    A variant keeps the baseline's plan unless it has a better one, and a variant that only has
    more capacity earns at least as much.
    """
    pool = list(offers)

    def choose(problem: Problem, preferred: list[Offer], least: float) -> Plan:
        plan = best_offer(problem, [*preferred, *pool], least)
        filled = top_up(problem, plan)
        if np.array_equal(filled.units, plan.units) or throughput(problem, filled) < least:
            return plan
        pool.append(Offer(baseline, problem, filled))
        return filled

    while True:  # A plan that was topped up is a new offer to all the others.
        size = len(pool)
        base = choose(baseline, [], floor)
        keep, earned = [Offer(baseline, baseline, base)], throughput(baseline, base)
        plans = [
            choose(variant, keep, earned if only_adds_capacity(baseline, variant) else 0.0)
            for variant in variants
        ]
        if len(pool) == size:
            return base, plans


def only_adds_capacity(baseline: Problem, variant: Problem) -> bool:
    before = baseline.resource_capacity * variant.scale
    after = variant.resource_capacity * baseline.scale
    return _same_lines(baseline, variant) and bool((after >= before).all())


def _same_lines(one: Problem, other: Problem) -> bool:
    return np.array_equal(one.line_product, other.line_product) and np.array_equal(
        one.line_quantity, other.line_quantity
    )
