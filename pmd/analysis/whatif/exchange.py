"""Offering every plan found to every variant of a problem, so that luck is shared by all."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from pmd.planning.models import AnyModel, AnyPlan


class Offer:
    """A plan that is feasible in `source`."""

    def __init__(self, baseline: AnyModel, source: AnyModel, plan: AnyPlan) -> None:
        self._source, self._plan = source, plan
        self._shared_lines = len(baseline.problem.line_quantity)

    def start_in(self, model: AnyModel) -> AnyPlan:
        """The plan in another variant's numbering. It may not be feasible there."""
        if model.has_lines_of(self._source):
            return self._plan
        adopted: AnyPlan = model.adopt(self._plan, self._shared_lines)
        return adopted

    def fits(self, model: AnyModel) -> bool:
        serves_own_lines = self._plan.units[self._shared_lines :].any()
        if serves_own_lines and not model.has_lines_of(self._source):
            return False
        return model.has_room_for(self.start_in(model))


def best_offer(model: AnyModel, offers: Iterable[Offer], floor: float) -> AnyPlan:
    """The best by tier of the plans that fit and earn at least `floor`; the first wins a tie."""
    plans = [(offer.start_in(model), offer) for offer in offers]
    plans.sort(key=lambda pair: model.by_tier(pair[0]), reverse=True)
    return next(plan for plan, offer in plans if model.value(plan) >= floor and offer.fits(model))


def exchange(
    baseline: AnyModel, variants: Sequence[AnyModel], offers: Sequence[Offer], floor: float
) -> tuple[AnyPlan, list[AnyPlan]]:
    """The best plan for the baseline, which earns at least `floor`, and for each variant.

    A variant keeps the baseline's plan unless it has a better one, and a variant that only has
    more capacity earns at least what that plan does.
    """
    pool = list(offers)

    def choose(model: AnyModel, preferred: list[Offer], least: float) -> AnyPlan:
        plan = best_offer(model, [*preferred, *pool], least)
        filled: AnyPlan = model.top_up(plan)
        if np.array_equal(filled.units, plan.units) or model.value(filled) < least:
            return plan
        pool.append(Offer(baseline, model, filled))
        return filled

    while True:  # A plan that was topped up is a new offer to all the others.
        size = len(pool)
        base = choose(baseline, [], floor)
        keep = [Offer(baseline, baseline, base)]
        plans = [choose(variant, keep, _least(baseline, variant, base)) for variant in variants]
        if len(pool) == size:
            return base, plans


def _least(baseline: AnyModel, variant: AnyModel, base: AnyPlan) -> float:
    only_adds = variant.has_lines_of(baseline) and variant.has_capacity_of(baseline)
    return variant.value(base) if only_adds and variant.has_room_for(base) else -math.inf
