"""The earliest day for a new line that keeps every promise, and a sooner one that does not."""

import math
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from numbers import Integral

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
from pmd.model import Plan, Preferences, Problem, Solution
from pmd.model.feasibility import is_feasible
from pmd.planning.releases import refusing_unfit_releases
from pmd.planning.satisfaction.effort import with_share, with_solver
from pmd.planning.solving import Notify, result_of
from pmd.settings import Settings
from pmd.solvers import solve
from pmd.translate import Translation, translate
from pmd.translate.anchor import LINE_KEY, EarlierPlan, plan_from

_LEAST_SECONDS, _MOST_SECONDS = 1.2, 4.0
_BOOK_SHARE = 0.4  # of the limit, where the order book has to be planned first
_CHOICES_PER_SECOND = 100_000  # of `Problem.size`, added to the least


def quote_line(
    plant: Plant,
    settings: Settings,
    line: NewLine,
    latest: EarlierPlan | None,
    *,
    is_outdated: bool = False,
    notify: Notify | None = None,
) -> Quote:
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
    translation = translate(with_line, settings.solver.policy)
    book = _without_last_line(translation.problem)
    settings = _limited(settings, book.size)

    promised = None
    basis: Basis = "latest" if latest else "new"
    if latest:
        promised = for_first_lines(book, plan_from(translation, latest), len(plant.orders))
        if is_outdated or not (_covers(latest, plant) and is_feasible(book, promised)):
            basis = "updated"
    answer = Quote(line.product, line.units, line.due, plant.day, plant.days, basis)
    if not translation.problem.line_is_due[-1]:
        return replace(answer, proven=True, limited_by="horizon")

    if promised is None or basis != "latest":
        share, settings = with_share(settings, _BOOK_SHARE), with_share(settings, 1 - _BOOK_SHARE)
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
) -> Quote:
    plant, problem = translation.plant, translation.problem
    priority = plant.orders["priority"].to_numpy(np.float64, na_value=np.inf)
    is_ahead = (priority < priority[-1]) & (settings.solver.policy == "tiers")
    search = DateSearch(problem, promised, settings, notify)
    answer = replace(answer, proven=search.run(is_ahead))

    def verified_date(solution: Solution) -> date:
        result_of(translation, solution, settings, promises_first=True)
        return plant.day + timedelta(search.day_of(solution))

    found, sooner = search.earliest(), search.earliest(may_slip=~is_ahead)
    if (day := search.day_of(found)) < plant.days:
        answer = replace(answer, complete_on=verified_date(found))
    if day > problem.line_first_day[-1]:
        limited_by, limit_name = limit_on(day - 1, translation, promised, found.machine_prices)
        answer = replace(answer, limited_by=limited_by, limit_name=limit_name)
    if search.day_of(sooner) < day:
        slips = slips_of(plant, problem, promised, sooner.plan)
        offer = Sooner(verified_date(sooner), float(slips["cost"].sum()), slips)
        answer = replace(answer, sooner=offer)
    return answer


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
