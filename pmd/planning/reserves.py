"""Safety stock and the forecast, planned once the orders have all that they can get.

They become lines of later tiers, in a second search that may break no promise of the first. What
those lines "ship" then stays in stock.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pmd.model import Counts, Floats, Plan, Preferences, Problem, Solution
from pmd.model.bills import entries_of, levels
from pmd.model.by_days import plan_of
from pmd.model.clock import DAY
from pmd.model.plan import Reserve
from pmd.model.shipments import broken_promises, shipped_by_item
from pmd.model.stock import stock_flows
from pmd.model.timetable import rows
from pmd.model.value import value_of
from pmd.planning.satisfaction.effort import is_proven, with_share, with_solver
from pmd.settings import Settings
from pmd.solvers import solve
from pmd.solvers.runtime.budget import DEFAULT_SECONDS
from pmd.translate import Translation
from pmd.translate.days import first_ship_days
from pmd.translate.reserves import bare_reserve, forecast_by_day

LEAST_SHARE, MOST_SHARE = 0.1, 0.2
"""Of the limit. A large plant needs the most, for even one pass over its reserves."""
CHOICES_PER_SECOND = 200_000
MADE_SAFETY, BOUGHT_SAFETY, FORECAST = range(3)
"""In order. A product's safety stock may be built from that of its components; a forecast not."""

_NO_ROOM = (
    "the search found no way to build safety stock or forecast that keeps every order's date; a "
    "longer --time-limit may"
)


class _Lines(NamedTuple):
    item: Counts
    day: Counts
    quantity: Counts
    tier: Counts


def share_of_limit(translation: Translation, settings: Settings) -> float:
    """None is needed for the safety stock of bought items, which purchases see to."""
    problem, reserve = translation.problem, bare_reserve(translation)
    has_made = reserve and reserve.safety_stock[problem.item_is_made].any()
    if not has_made and translation.plant.forecast.empty:
        return 0.0
    share = problem.size / CHOICES_PER_SECOND / (settings.solver.time_limit or DEFAULT_SECONDS)
    return min(max(share, LEAST_SHARE), MOST_SHARE)


def with_reserves(translation: Translation, solution: Solution, settings: Settings) -> Solution:
    """The bound stays that of the orders, to which reserves add only costs."""
    if not (reserve := bare_reserve(translation)):
        return solution
    problem, plan = translation.problem, replace(solution.plan, reserve=reserve)
    share = share_of_limit(translation, settings)
    if share and len((lines := _lines_for(translation, solution.plan, reserve)).item):
        settings = with_share(settings, share)
        if settings.solver.name.startswith("paper"):  # It cannot keep promises.
            settings = with_solver(settings, name="auto")
        padded = np.pad(solution.plan.shipments, ((0, len(lines.item)), (0, 0)))
        promised = replace(solution.plan, shipments=padded)
        keeping = Preferences(promised, math.inf, adds_substitutions=False)
        found = solve(_extended(problem, plan, lines), settings, promised, keeping)
        kept = _kept_in_stock(problem, found.plan, lines, reserve)
        is_short = (stock_flows(problem, kept).stock < kept.reserve.set_aside).any()  # type: ignore[union-attr]
        notes = (*solution.notes, *found.notes)
        if is_short or len(broken_promises(plan, kept)):
            notes += (_NO_ROOM,)
        else:
            plan = kept
        seconds = solution.seconds + found.seconds
        solution = replace(solution, seconds=seconds, notes=tuple(dict.fromkeys(notes)))
    return with_plan(problem, solution, plan)


def with_plan(problem: Problem, solution: Solution, plan: Plan) -> Solution:
    """Reserves cost value, or save a little where they use up what is dear to hold."""
    value, before = value_of(problem, plan), value_of(problem, solution.plan)
    reason = "settled" if is_proven(solution) and value < before else solution.stop_reason
    bound = solution.bound + max(value - before, 0)
    return replace(solution, plan=plan, bound=bound, stop_reason=reason)


def _lines_for(translation: Translation, plan: Plan, reserve: Reserve) -> _Lines:
    problem = translation.problem
    stock = stock_flows(problem, plan).stock
    # Stock that waits for a later order counts as safety stock until that order takes it.
    waiting = stock - np.minimum.accumulate(stock[:, ::-1], axis=1)[:, ::-1]
    wanted = np.maximum(reserve.safety_stock[:, None] - waiting, 0)
    so_far = np.maximum.accumulate(-(-wanted // problem.scale), axis=1).astype(np.int64)
    forecast = forecast_by_day(translation)[:, :-1]
    is_guarded = problem.item_is_made | (stock.any(axis=1) & forecast.any())
    units = np.stack([np.diff(so_far * is_guarded[:, None], axis=1, prepend=0), forecast])
    is_forecast, item, day = np.nonzero(units)
    tier = np.where(
        is_forecast, FORECAST, np.where(problem.item_is_made[item], MADE_SAFETY, BOUGHT_SAFETY)
    )
    return _Lines(
        item, first_ship_days(translation.plant, day), units[is_forecast, item, day], tier
    )


def _extended(problem: Problem, plan: Plan, lines: _Lines) -> Problem:
    """The orders get no more than they have, so the search spends its time on the new lines."""
    ships, count = plan.units > 0, len(lines.item)
    # A unit is worth more than any cost of having it, and a day sooner is too.
    daily = 1 + _most_cost(problem)[lines.item].max(initial=0)
    margin = np.full(count, 2.0 * problem.days * daily)
    tiers = np.append(problem.line_tier * 0, 1 + lines.tier)
    if clock := problem.clock:
        clock = replace(
            clock,
            line_due=np.append(clock.line_due, (lines.day + 1) * DAY),
            line_is_timed=np.append(clock.line_is_timed, np.zeros(count, bool)),
        )
    return replace(
        problem,
        clock=clock,
        line_item=np.append(problem.line_item, lines.item),
        line_quantity=np.append(np.where(ships, plan.units, problem.line_quantity), lines.quantity),
        line_minimum=np.append(problem.line_minimum, lines.item * 0),
        line_margin=np.append(problem.line_margin * ships, margin),
        line_late_cost=np.append(problem.line_late_cost, np.full(count, daily)),
        line_first_day=np.append(problem.line_first_day, lines.day),
        line_is_due=np.append(problem.line_is_due, np.ones(count, bool)),
        line_due_rank=np.append(problem.line_due_rank, len(ships) + 1 + lines.day),
        line_tier=np.unique(tiers, return_inverse=True)[1].astype(np.int64),
    )


def _most_cost(problem: Problem) -> Floats:
    """By item: about the most that one more unit can add to the costs of setups and holding."""
    size = problem.item_lot_size.astype(np.float64)
    if problem.purchase_sizes:
        size += problem.as_floats(problem.purchase_sizes.least + problem.purchase_sizes.multiple)
    cost = problem.item_holding_cost * problem.days * size
    cost += np.bincount(problem.option_item, problem.option_setup_cost, problem.item_count)
    if problem.clock:
        cost += problem.clock.changeovers.cost.max(initial=0) * 2 * np.diff(problem.step_start)
    per_lot = problem.as_floats(problem.bom_quantity) * size[problem.bom_parent]
    for items in reversed(list(levels(problem))):
        row, _ = entries_of(problem.bom_start, items)
        component = problem.bom_component[row]
        np.add.at(
            cost, problem.bom_parent[row], cost[component] * np.ceil(per_lot[row] / size[component])
        )
    return np.asarray(cost, np.float64)


def _kept_in_stock(problem: Problem, found: Plan, lines: _Lines, reserve: Reserve) -> Plan:
    count, is_forecast = len(problem.line_item), lines.tier == FORECAST
    forecast = replace(problem, line_item=lines.item[is_forecast])
    set_aside = shipped_by_item(forecast, found.shipments[count:][is_forecast]).cumsum(axis=1)
    plan = Plan(found.builds, found.lots, found.shipments[:count])
    if timetable := found.timetable:
        shipments = rows(timetable.shipments, timetable.shipments.line < count)
        plan = plan_of(problem, replace(timetable, shipments=shipments))
    return replace(plan, reserve=reserve._replace(set_aside=set_aside))
