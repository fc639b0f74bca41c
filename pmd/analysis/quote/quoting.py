"""The earliest day for a new line that keeps every promise, and a sooner one that does not."""

import math
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from pmd.analysis.new_lines import (
    NewLine,
    for_first_lines,
    oversized,
    product_faults,
    with_new_lines,
)
from pmd.analysis.quote.limit import limit_on
from pmd.analysis.quote.promises import slips_of, without_gaps
from pmd.analysis.quote.search import DateSearch
from pmd.domain.errors import InputError, Issue
from pmd.domain.plant import Plant
from pmd.domain.quote import Basis, Quote, Sooner
from pmd.domain.result import Result
from pmd.model import Plan, Preferences, Problem, Solution
from pmd.model.feasibility import is_feasible
from pmd.planning.releases import refusing_unfit_releases
from pmd.planning.satisfaction.effort import with_share, with_solver
from pmd.planning.solving import Notify, result_of, translation_of
from pmd.settings import Settings
from pmd.solvers import solve
from pmd.translate import Translation
from pmd.translate.anchor import LINE_KEY, EarlierPlan, plan_from
from pmd.verify import WrongPlanError, verify_result

_LEAST_SECONDS, _MOST_SECONDS = 1.2, 4.0
_BOOK_SHARE = 0.4  # of the limit, where the order book has to be planned first
_RETIMING_SHARE = 0.01  # A stored timetable lacks what follows from timing it, such as its costs.
_CHOICES_PER_SECOND = 100_000  # of `Problem.size`, added to the least


class Quoted(NamedTuple):
    quote: Quote
    plan: Result | None = None
    """The one that ships the line on its `complete_on`. The line comes last."""


def quote_line(
    plant: Plant, settings: Settings, line: NewLine, latest: EarlierPlan | None, **options: Any
) -> Quote:
    return quote_with_plan(plant, settings, line, latest, **options).quote


def quote_with_plan(
    plant: Plant,
    settings: Settings,
    line: NewLine,
    latest: EarlierPlan | None,
    *,
    is_outdated: bool = False,
    notify: Notify | None = None,
) -> Quoted:
    """All the solves share the limit, which by default grows with the plant.

    `is_outdated`: the input is known to have changed since the `latest` plan.
    """
    _refuse(product_faults(plant, line.product))
    if not isinstance(line.units, Integral) or not 0 < line.units < 10**12:
        _refuse([f"the units must be a whole number above 0, not {line.units!r}"])
    # Whatever the real margin, shipping pays, and shipping sooner pays more.
    asked = line._replace(
        due=max(line.due or plant.day, plant.day),
        margin=Decimal(2 * plant.days),
        late_cost=Decimal(1),
        min_quantity=line.units,
    )
    with_line = with_new_lines(plant, [asked], "quote")
    _refuse(oversized(with_line))
    translation = translation_of(with_line, settings, latest)
    book = _without_last_line(translation.problem)
    settings = _limited(settings, 0 if book.clock and latest else book.size)

    promised = None
    if latest and plant.timetable and latest.work_orders.empty:
        latest = None  # Dates by days are no promise that a clock can keep.
    basis: Basis = "latest" if latest else "new"
    if latest:
        promised = for_first_lines(book, plan_from(translation, latest), len(plant.orders))
        holds = _holds(latest, plant, settings) if plant.timetable else is_feasible(book, promised)
        if is_outdated or not (_covers(latest, plant) and holds):
            basis = "updated"
    answer = Quote(line.product, line.units, line.due, plant.day, plant.days, basis)
    if not translation.problem.line_is_due[-1]:
        return Quoted(replace(answer, proven=True, limited_by="horizon"))

    if promised is None or basis != "latest" or plant.timetable:
        part = _RETIMING_SHARE if basis == "latest" else _BOOK_SHARE
        share, settings = with_share(settings, part), with_share(settings, 1 - part)
        keeping = Preferences(promised, math.inf if promised else 0.0)
        with refusing_unfit_releases(translation):
            promised = solve(book, share, promised, keeping, notify=notify).plan
    return _with_dates(answer, translation, promised, settings, notify)


def _with_dates(
    answer: Quote,
    translation: Translation,
    promised: Plan,
    settings: Settings,
    notify: Notify | None,
) -> Quoted:
    plant, problem = translation.plant, translation.problem
    priority = plant.orders["priority"].to_numpy(np.float64, na_value=np.inf)
    is_ahead = (priority < priority[-1]) & (settings.solver.policy == "tiers")
    search = DateSearch(problem, promised, settings, notify)
    answer = replace(answer, proven=search.run(is_ahead))

    def verified(solution: Solution) -> tuple[Result, date]:
        result = result_of(translation, solution, settings, promises_first=True)
        return result, plant.day + timedelta(search.day_of(solution))

    plan = None
    found, sooner = search.earliest(), search.earliest(may_slip=~is_ahead)
    if (day := search.day_of(found)) < plant.days:
        plan, complete_on = verified(found)
        answer = replace(answer, complete_on=complete_on)
    if plant.timetable:
        answer = _with_timetables_view(answer, plan or verified(found)[0])
    elif day > problem.line_first_day[-1]:
        limited_by, limit_name = limit_on(day - 1, translation, promised, found.machine_prices)
        answer = replace(answer, limited_by=limited_by, limit_name=limit_name)
    if search.day_of(sooner) < day:
        slips = slips_of(plant, problem, promised, sooner.plan)
        offer = Sooner(verified(sooner)[1], float(slips["cost"].sum()), slips)
        answer = replace(answer, sooner=offer)
    return Quoted(answer, plan)


def _with_timetables_view(answer: Quote, plan: Result) -> Quote:
    line: Any = plan.promises.iloc[-1].dropna()
    reason = line.get("reason")
    if line.get("limited_by") == "route" and not answer.due:  # With no due date, it is not late.
        reason = reason.partition("it also ")[2] or "its own steps take that long"
    return replace(
        answer,
        limited_by=line.get("limited_by"),
        limit_name=line.get("limit_name"),
        reason=reason,
        safe_date=line["safe_date"].date() if "safe_date" in line else None,
        chance=float(line["chance"]) if "chance" in line else None,
    )


def _holds(timetable: EarlierPlan, plant: Plant, settings: Settings) -> bool:
    """A stored plan knows its input, and its caller has compared that."""
    if not isinstance(timetable, Result):
        return True
    try:
        verify_result(plant, timetable, settings.solver.policy, tiers_in_order=False)
    except WrongPlanError:
        return False
    return True


def _covers(plan: EarlierPlan, plant: Plant) -> bool:
    """Whether it was made for this order book."""
    lines = plan.promises[[*LINE_KEY, "ordered"]], plant.orders[[*LINE_KEY, "quantity"]]
    then, now = (set(table.itertuples(index=False, name=None)) for table in lines)
    return then == now


def _refuse(faults: Iterable[str]) -> None:
    if issues := [Issue("error", "", fault) for fault in faults]:
        raise InputError(issues)


def _without_last_line(problem: Problem) -> Problem:
    """It stays in the arrays, but gets nothing, and has no tier of its own."""
    margin, tiers = problem.line_margin.copy(), problem.line_tier.copy()
    margin[-1], tiers[-1] = 0.0, tiers[0]
    return replace(problem, line_margin=margin, line_tier=without_gaps(tiers))


def _limited(settings: Settings, size: int) -> Settings:
    """The paper's algorithms cannot keep promises."""
    solver = settings.solver
    seconds = solver.time_limit or min(_LEAST_SECONDS + size / _CHOICES_PER_SECOND, _MOST_SECONDS)
    name = "auto" if solver.name.startswith("paper") else solver.name
    return with_solver(settings, name=name, time_limit=None if solver.iterations else seconds)
