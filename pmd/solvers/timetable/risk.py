"""A timetable carried out with noise, with each machine keeping its order and no replanning."""

from dataclasses import replace

import numpy as np

from pmd.model import Counts, Preferences, Problem
from pmd.model.clock import DAY, NEVER, Spans
from pmd.model.timetable import Timetable
from pmd.settings.risk import RiskSettings
from pmd.solvers.timetable.loading import warm_up
from pmd.solvers.timetable.particle import InnerSearch
from pmd.solvers.timetable.shop import Shop
from pmd.solvers.timetable.stakes import Stakes

WEEK = 7 * DAY


def noisy_seconds(seconds: Counts, risk: RiskSettings, random: np.random.Generator) -> Counts:
    """Run times vary log-normally about their mean. Breakdowns come at random while a machine
    runs, and scrapped pieces are run again."""
    spread = np.sqrt(np.log1p((risk.run_time_percent / 100) ** 2))
    worked = seconds * random.lognormal(-(spread**2) / 2, spread, len(seconds))
    worked *= 1 + random.exponential(risk.scrap_percent / 100, len(seconds))
    repair = risk.breakdown_hours * 3600
    if repair and risk.breakdown_percent:
        count = random.poisson(np.minimum(worked, NEVER) * risk.breakdown_percent / 100 / repair)
        worked += random.gamma(count, repair)
    return np.asarray(np.ceil(worked).clip(max=NEVER), np.int64)


def completion_moments(
    shop: Shop, timetable: Timetable, risk: RiskSettings, seed: int = 0
) -> Counts:
    """By run and line: when its last planned shipment leaves, or NEVER."""
    stakes = Stakes(Shop(_with_more_weeks(shop)), Preferences(), 0)
    inner, random = (
        InnerSearch(stakes, _as_released(timetable), warm_up()),
        np.random.default_rng(seed),
    )
    planned = inner.net.choice_run.copy()
    moments = np.zeros((risk.runs, len(shop.problem.line_item)), np.int64)
    chosen = inner.net.choice.clip(0)
    for last in moments:
        inner.net.choice_run[chosen] = noisy_seconds(planned[chosen], risk, random)
        np.maximum.at(last, *inner.dispatch().leaving())
    return moments


def carried_out(
    shop: Shop, timetable: Timetable, risk: RiskSettings, random: np.random.Generator, spent: Counts
) -> Timetable:
    """One noisy run. `spent` is by operation: seconds of its run that are behind it already."""
    inner = InnerSearch(Stakes(shop, Preferences(), 0), _as_released(timetable), warm_up())
    chosen = inner.net.choice[: len(spent)]
    planned = inner.net.choice_run[chosen]
    inner.net.choice_run[chosen] = noisy_seconds(
        np.maximum(planned - spent, planned > 0), risk, random
    )
    return inner.dispatch().timetable()


def _as_released(timetable: Timetable) -> Timetable:
    """No work order starts before its planned day, for which its materials were bought."""
    first, starts = timetable.operation_start[:-1], timetable.orders.starts
    not_before = timetable.operations.not_before.copy()
    not_before[first] = np.maximum(not_before[first], starts // DAY * DAY * (starts < NEVER))
    return replace(timetable, operations=timetable.operations._replace(not_before=not_before))


def _with_more_weeks(shop: Shop) -> Problem:
    """Work that slips past the horizon goes on in repeats of its last week."""
    problem, clock, spans = shop.problem, shop.clock, shop.clock.open
    period = min(WEEK, clock.horizon)
    count = len(spans.start) - 1
    owner = np.repeat(np.arange(count), np.diff(spans.start))
    last = spans.closes > clock.horizon - period
    shifts = period * np.arange(1, 2 * WEEK // period + 1)[:, None]
    owner = np.append(owner, np.tile(owner[last], len(shifts)))
    opens = np.append(spans.opens, spans.opens[last].clip(clock.horizon - period) + shifts)
    closes = np.append(spans.closes, spans.closes[last] + shifts)
    order = np.lexsort((opens, owner))
    longer = Spans(np.searchsorted(owner[order], np.arange(count + 1)), opens[order], closes[order])
    horizon = clock.horizon + int(shifts.max())
    can_come = problem.item_is_made | (problem.item_lead_days < problem.days)
    return replace(
        problem,
        days=horizon // DAY,
        item_lead_days=np.where(can_come, problem.item_lead_days, horizon // DAY),
        clock=replace(clock, horizon=horizon, open=longer),
    )
