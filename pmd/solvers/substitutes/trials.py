"""A plan without substitutes comes first. They are then granted for what its late and short lines
lack, and a plan that uses them is kept only if it ships more or sooner."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pmd.model import Counts, Plan, Preferences, Problem, Solution, StopReason
from pmd.model.arrays import totals
from pmd.model.shipments import broken_promises
from pmd.model.solution import ReleasedWorkDoesNotFit
from pmd.model.stock import stock_flows
from pmd.model.substitution import is_supplied
from pmd.model.value import earned_by_line, value_of
from pmd.solvers.request import Request
from pmd.solvers.runtime.budget import DEFAULT_SECONDS
from pmd.solvers.substitutes.grants import (
    Grant,
    brought_forward,
    fenced,
    further_grants,
    in_use,
    pooled,
    relaxed,
    worth_making,
)

FIRST_SHARE, BOUND_SHARE, TRIAL_SHARE = 0.2, 0.05, 0.88
"""The last is of what is left at the time."""
MOST_RETRIES = 6  # without one component's grants


def solve_with_substitutes(request: Request, solve: Callable[[Request], Solution]) -> Solution:
    return _Trials(request, solve).run()


class _Trials:
    def __init__(self, request: Request, solve: Callable[[Request], Solution]) -> None:
        self._request, self._solve, self._problem = request, solve, request.problem
        self._share_left, self._seconds, self._is_proven = 1.0, 0.0, True
        self._last_ended = time.monotonic()

    def run(self) -> Solution:
        problem, preferences = self._problem, self._request.preferences
        if not preferences.adds_substitutions:
            return self._first(1)
        if preferences.known_bound is not None:  # Nothing has changed since they were granted.
            return self._with_bound(self._first(1), preferences.known_bound)
        first = self._first(FIRST_SHARE)
        best, late = first, _not_in_time(problem, first.plan)
        more, may_make = (
            further_grants(problem, first.plan, late),
            worth_making(problem, late, first.plan),
        )
        if more or (late.any() and in_use(problem, first.plan)):
            best = self._with_fewest(first, more, TRIAL_SHARE / (1 + bool(may_make)))
        if may_make:
            best = self._with_made_ones(best)
        if not self._is_proven and self._share_left > FIRST_SHARE:
            rest = self._granted(best.plan, in_use(problem, best.plan), TRIAL_SHARE)
            best = rest or best
        if not (late.any() or in_use(problem, best.plan)):
            return self._with_bound(best, min(first.bound, best.bound))
        self._share_left = 1
        bound = self._search(relaxed(problem), None, BOUND_SHARE, is_for_bound=True).bound
        return self._with_bound(best, bound)

    def _with_bound(self, best: Solution, bound: float) -> Solution:
        reason: StopReason = "iterations" if self._request.settings.iterations else "time_limit"
        if math.isclose(value_of(self._problem, best.plan), bound, rel_tol=1e-9):
            reason = "optimal"
        elif self._is_proven:
            reason = "settled"
        return replace(best, bound=bound, stop_reason=reason, seconds=self._seconds)

    def _with_made_ones(self, best: Solution) -> Solution:
        problem, plan = self._problem, best.plan
        if not (made := worth_making(problem, _not_in_time(problem, plan), plan)):
            return best
        try:
            trial = self._search(
                fenced(problem, plan, in_use(problem, plan), made), plan, TRIAL_SHARE
            )
        except ReleasedWorkDoesNotFit:
            return best
        return trial if self._is_sound(trial.plan) and self._gains(trial, best) else best

    def _first(self, share: float) -> Solution:
        """An earlier plan keeps its substitutions, and released work gets those that it needs."""
        problem, request = self._problem, self._request
        earlier = request.preferences.anchor or request.start
        if earlier and (grants := in_use(problem, earlier)) and is_supplied(problem, earlier):
            if found := self._granted(earlier, grants, share):
                return found
            if math.isinf(request.preferences.promise_cost):
                return replace(self._last, plan=earlier)
        released = Plan.empty(problem)
        released.builds[:, 0] = problem.item_released
        grants = [] if problem.clock else in_use(problem, released)
        return self._granted(request.start, grants, share) or self._search(
            pooled(problem, []), request.start, share
        )

    def _with_fewest(self, first: Solution, more: list[Grant], share: float) -> Solution:
        """On a plant that is solved quickly, a component's grants are kept only if they help."""
        problem = self._problem
        used, component = in_use(problem, first.plan), problem.bom_component
        sooner = brought_forward(problem, first.plan, used)
        best = self._granted(first.plan, sooner + more, share)
        if not (best and self._gains(best, first)):
            return best if best and in_use(problem, best.plan) == used else first
        items = sorted({component[x.row] for x in in_use(problem, best.plan)})
        for item in items[:MOST_RETRIES] if len(items) > 1 else ():
            if not self._is_proven:
                break
            fewer = [x for x in more if component[x.row] != item]
            trial = self._granted(first.plan, sooner + fewer, 1 / len(items))
            if trial and not self._gains(best, trial):
                best, more = trial, fewer
        return best

    def _granted(self, start: Plan | None, grants: list[Grant], share: float) -> Solution | None:
        """None if lots cannot be matched to what they may draw."""
        found = self._search(pooled(self._problem, grants), start, share)
        if not self._is_sound(found.plan):
            is_firm = math.isinf(self._request.preferences.promise_cost)
            plan = start if start and is_firm else found.plan
            try:
                found = self._search(fenced(self._problem, plan, grants, {}), plan, TRIAL_SHARE)
            except ReleasedWorkDoesNotFit:
                return None
        return found if self._is_sound(found.plan) else None

    def _search(
        self, plain: Problem, start: Plan | None, share: float, *, is_for_bound: bool = False
    ) -> Solution:
        request, count = self._request, self._problem.item_count
        settings, share = request.settings, max(share * self._share_left, 0.02)
        seconds = settings.time_limit or DEFAULT_SECONDS
        limit: dict[str, float] = {"time_limit": seconds * share}
        if settings.iterations:
            limit = {"iterations": math.ceil(settings.iterations * share)}

        def widened(plan: Plan | None) -> Plan | None:
            more = (0, plain.item_count - count), (0, 0)
            return plan and replace(plan, builds=np.pad(plan.builds, more))

        preferences = request.preferences
        preferences = replace(
            preferences,
            anchor=widened(preferences.anchor),
            known_bound=preferences.known_bound if not self._seconds else None,
            is_routine=preferences.is_routine and not self._seconds,
        )
        between = time.monotonic() - self._last_ended  # Granting and checking take the limit too.
        found = self._solve(
            replace(
                request,
                problem=plain,
                settings=settings.model_copy(update=limit),
                start=widened(start),
                preferences=Preferences() if is_for_bound else preferences,
                progress=None if self._seconds else request.progress,
            )
        )
        is_proven = found.stop_reason in ("optimal", "settled")
        self._is_proven &= is_proven or is_for_bound
        self._seconds += between + found.seconds
        self._last_ended = time.monotonic()
        self._share_left -= (
            share * (not is_proven) if settings.iterations else (between + found.seconds) / seconds
        )
        plan = replace(found.plan, builds=found.plan.builds[:count])
        self._last = replace(found, plan=plan, item_prices=found.item_prices[:count])
        return self._last

    def _is_sound(self, plan: Plan) -> bool:
        """Every lot has its component or a substitute, and none of those was built in vain."""
        problem, preferences = self._problem, self._request.preferences
        assert problem.substitutes
        if not is_supplied(problem, plan):
            return False
        flows = stock_flows(problem, plan)
        items = np.union1d(problem.bom_component[problem.substitutes.row], problem.substitutes.item)
        firm = problem.item_released
        if clock := problem.clock:
            firm = totals(clock.firm_orders.item, clock.firm_orders.lots, problem.item_count)
        for item in items[plan.builds[items].sum(axis=1) > firm[items]]:
            last = np.flatnonzero(flows.made[item]).max(initial=0)
            if flows.stock[item, last:].min() >= int(problem.item_lot_size[item]) * problem.scale:
                return False
        anchor = preferences.anchor
        must_keep = anchor and math.isinf(preferences.promise_cost) and is_supplied(problem, anchor)
        return not (
            anchor and must_keep and in_use(problem, anchor) and len(broken_promises(anchor, plan))
        )

    def _gains(self, trial: Solution, other: Solution) -> bool:
        """For the lines, at the first tier that differs. Lower costs are no reason."""
        problem = self._problem
        mine, theirs = (
            np.bincount(problem.line_tier, earned_by_line(problem, x.plan)) for x in (trial, other)
        )
        differing = np.flatnonzero(~np.isclose(mine, theirs, rtol=1e-11, atol=1e-6))
        if len(differing):
            return bool(mine[differing[0]] > theirs[differing[0]])
        return bool(
            _not_in_time(problem, trial.plan).sum() < _not_in_time(problem, other.plan).sum()
        )


def _not_in_time(problem: Problem, plan: Plan) -> Counts:
    """By line: the units that ship late, or not at all."""
    if plan.timetable:
        line, units, _, leaves = plan.timetable.shipments
        is_in_time = leaves <= np.maximum(problem.on_the_clock.line_due[line], 0)
        in_time = totals(line, units * is_in_time, len(problem.line_item))
    else:
        in_time = plan.shipments[np.arange(len(problem.line_item)), problem.line_first_day]
    in_time = np.where(problem.line_is_due, in_time, plan.units)
    return np.asarray((problem.line_quantity - in_time) * (problem.line_margin > 0), np.int64)
