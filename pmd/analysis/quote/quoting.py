"""Finding the earliest day for a new line, first around every promise and then at their expense."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from numbers import Integral

import numpy as np
from numpy.typing import NDArray

from pmd.analysis.new_lines import NewLine, oversized, product_faults, with_new_lines
from pmd.analysis.quote.limit import limit_on
from pmd.analysis.quote.promises import broken_promises, capped_at_promises, slips_of
from pmd.domain.errors import InputError, Issue, PmdError
from pmd.domain.plant import Plant
from pmd.domain.quote import Basis, Quote, Sooner
from pmd.model import Counts
from pmd.model.horizon.feasibility import is_feasible
from pmd.model.horizon.problem import HorizonProblem
from pmd.model.horizon.schedule import Schedule
from pmd.model.horizon.shipments import completion_day
from pmd.model.horizon.solution import HorizonPreferences, HorizonSolution
from pmd.planning.models.horizon import HorizonModel
from pmd.planning.satisfaction.effort import is_proven, with_share, with_solver
from pmd.planning.solving import Notify, refusing_unfit_releases, result_of
from pmd.settings import Settings
from pmd.translate.anchor import LINE_KEY, EarlierPlan, schedule_from
from pmd.translate.horizon import HorizonTranslation, translate_horizon

_LEAST_SECONDS, _MOST_SECONDS = 1.5, 5.0
_CHOICES_PER_SECOND = 100_000  # of `Model.size`, added to the least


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
    translation = translate_horizon(with_line, settings.solver.policy)
    book = _without_last_line(translation.problem)
    settings = _limited(settings, HorizonModel(book).size)

    promised = None
    basis: Basis = "latest" if latest else "new"
    if latest:
        promised = HorizonModel(book).adopt(schedule_from(translation, latest), len(plant.orders))
        if is_outdated or not (_covers(latest, plant) and is_feasible(book, promised)):
            basis = "updated"
    answer = Quote(line.product, line.units, line.due, plant.day, plant.days, basis)
    if not translation.problem.line_is_due[-1]:
        return replace(answer, proven=True, limited_by="horizon")

    share = with_share(settings, 1 / 2 if basis == "latest" else 1 / 3)
    if promised is None or basis != "latest":
        keeping = HorizonPreferences(promised, math.inf if promised else 0.0)
        with refusing_unfit_releases(translation):
            promised = HorizonModel(book).solve(share, promised, keeping, notify=notify).plan
    search = _Search(translation, share, promised, notify)

    found = search.around_every_promise()
    answer = replace(answer, complete_on=search.verified_date(found))
    if answer.complete_on == asked.due:
        return replace(answer, proven=True)
    day_before = search.day_of(found) - 1
    limited_by, limit_name = limit_on(day_before, translation, promised, found.machine_prices)
    return replace(
        answer,
        proven=is_proven(found),
        limited_by=limited_by,
        limit_name=limit_name,
        sooner=search.sooner_than(found),
    )


@dataclass(frozen=True)
class _Search:
    """For the last line of the plant."""

    translation: HorizonTranslation
    settings: Settings
    promised: Schedule
    notify: Notify | None

    def around_every_promise(self) -> HorizonSolution:
        tiers = np.ones_like(self.translation.problem.line_tier)
        tiers[-1] = 0
        solution = self._solve(tiers, self.promised, math.inf)
        if len(broken_promises(self.promised, solution.plan)):
            raise PmdError("The search broke a promise that it was to keep, so there is no quote.")
        return solution

    def sooner_than(self, found: HorizonSolution) -> Sooner | None:
        plant, problem = self.translation.plant, self.translation.problem
        is_ahead = self._has_higher_priority()
        if not self.promised.units[~is_ahead].any():
            return None
        tiers = np.where(is_ahead, 0, problem.line_tier + 2)
        tiers[-1] = 1
        solution = self._solve(tiers, found.plan, self.settings.solver.promise_cost)
        slipping = broken_promises(self.promised, solution.plan)
        if self.day_of(solution) >= self.day_of(found) or is_ahead[slipping].any():
            return None
        day, slips = (
            self.verified_date(solution),
            slips_of(plant, problem, self.promised, solution.plan),
        )
        return Sooner(day, float(slips["cost"].sum()), slips) if day else None

    def day_of(self, solution: HorizonSolution) -> int:
        """The length of the horizon if the line does not ship."""
        return int(completion_day(self.translation.problem, solution.plan.shipments)[-1])

    def verified_date(self, solution: HorizonSolution) -> date | None:
        plant, day = self.translation.plant, self.day_of(solution)
        if day == plant.days:
            return None
        result_of(self.translation, solution, self.settings)
        return plant.day + timedelta(day)

    def _has_higher_priority(self) -> NDArray[np.bool_]:
        priority = self.translation.plant.orders["priority"].to_numpy(np.float64, na_value=np.inf)
        return np.asarray((priority < priority[-1]) & (self.settings.solver.policy == "tiers"))

    def _solve(self, tiers: Counts, start: Schedule, promise_cost: float) -> HorizonSolution:
        problem = capped_at_promises(self.translation.problem, self.promised)
        problem = replace(problem, line_tier=_without_gaps(tiers))
        preferences = HorizonPreferences(self.promised, promise_cost)
        return HorizonModel(problem).solve(self.settings, start, preferences, notify=self.notify)


def _covers(plan: EarlierPlan, plant: Plant) -> bool:
    """Whether it was made for this order book."""
    lines = plan.promises[[*LINE_KEY, "ordered"]], plant.orders[[*LINE_KEY, "quantity"]]
    then, now = (set(table.itertuples(index=False, name=None)) for table in lines)
    return then == now


def _refuse(faults: Iterable[str]) -> None:
    if issues := [Issue("error", "", fault) for fault in faults]:
        raise InputError(issues)


def _without_last_line(problem: HorizonProblem) -> HorizonProblem:
    """It stays in the arrays, but gets nothing, and has no tier of its own."""
    margin, tiers = problem.line_margin.copy(), problem.line_tier.copy()
    margin[-1], tiers[-1] = 0.0, tiers[0]
    return replace(problem, line_margin=margin, line_tier=_without_gaps(tiers))


def _without_gaps(tiers: Counts) -> Counts:
    return np.unique(tiers, return_inverse=True)[1].astype(np.int64)


def _limited(settings: Settings, size: int) -> Settings:
    """The paper's algorithms cannot keep promises."""
    solver = settings.solver
    seconds = solver.time_limit or min(_LEAST_SECONDS + size / _CHOICES_PER_SECOND, _MOST_SECONDS)
    name = "auto" if solver.name.startswith("paper") else solver.name
    return with_solver(settings, name=name, time_limit=None if solver.iterations else seconds)
