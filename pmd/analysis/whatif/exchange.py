"""Offering every plan found to every variant of a problem, so that luck is shared by all."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from pmd.analysis.new_lines import for_first_lines
from pmd.model import Plan, Problem
from pmd.model.feasibility import is_feasible
from pmd.planning.merit import earned, earned_by_tier
from pmd.solvers import top_up


class Offer:
    """A plan that is feasible in `source`."""

    def __init__(self, baseline: Problem, source: Problem, plan: Plan) -> None:
        self._source, self._plan = source, plan
        self._shared_lines = len(baseline.line_quantity)

    def start_in(self, problem: Problem) -> Plan:
        """The plan in another variant's numbering. It may not be feasible there."""
        if _have_same_lines(problem, self._source):
            return self._plan
        return for_first_lines(problem, self._plan, self._shared_lines)

    def fits(self, problem: Problem) -> bool:
        serves_own_lines = self._plan.units[self._shared_lines :].any()
        if serves_own_lines and not _have_same_lines(problem, self._source):
            return False
        return is_feasible(problem, self.start_in(problem))


def best_offer(problem: Problem, offers: Iterable[Offer], floor: float) -> Plan:
    """The best by tier of the plans that fit and earn at least `floor`; the first wins a tie."""
    plans = [(offer.start_in(problem), offer) for offer in offers]
    plans.sort(key=lambda pair: earned_by_tier(problem, pair[0]), reverse=True)
    return next(
        plan for plan, offer in plans if earned(problem, plan) >= floor and offer.fits(problem)
    )


def exchange(
    baseline: Problem, variants: Sequence[Problem], offers: Sequence[Offer], floor: float
) -> tuple[Plan, list[Plan]]:
    """The best plan for the baseline, which earns at least `floor`, and for each variant.

    A variant keeps the baseline's plan unless it has a better one, and a variant that only has
    more capacity earns at least what that plan does.
    """
    pool = list(offers)

    def choose(problem: Problem, preferred: list[Offer], least: float) -> Plan:
        plan = best_offer(problem, [*preferred, *pool], least)
        filled = top_up(problem, plan)
        if np.array_equal(filled.units, plan.units) or earned(problem, filled) < least:
            return plan
        pool.append(Offer(baseline, problem, filled))
        return filled

    while True:  # A plan that was topped up is a new offer to all the others.
        size = len(pool)
        base = choose(baseline, [], floor)
        keep = [Offer(baseline, baseline, base)]
        plans = [choose(variant, keep, _least(baseline, variant, base)) for variant in variants]
        if len(pool) == size:
            return base, plans


def _least(baseline: Problem, variant: Problem, base: Plan) -> float:
    has_as_much_time = (
        variant.capacity * baseline.scale >= baseline.capacity * variant.scale
    ).all()
    only_adds = _have_same_lines(variant, baseline) and has_as_much_time
    return earned(variant, base) if only_adds and is_feasible(variant, base) else -math.inf


def _have_same_lines(one: Problem, other: Problem) -> bool:
    """Their tiers aside."""
    names = "line_item", "line_quantity", "line_margin", "line_first_day", "line_is_due"
    return all(np.array_equal(getattr(one, name), getattr(other, name)) for name in names)
