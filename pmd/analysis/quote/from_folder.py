"""A quote from a plant folder and its latest stored plan."""

from dataclasses import replace
from datetime import date
from typing import NamedTuple

from pmd.analysis.jobs.loaded_plant import is_up_to_date
from pmd.analysis.new_lines import NewLine
from pmd.analysis.quote.quoting import quote_with_plan
from pmd.domain.plant import Plant
from pmd.domain.quote import Quote
from pmd.domain.result import Result
from pmd.ingest import order_days
from pmd.planning import pipeline
from pmd.planning.earlier_plans import in_erp_names
from pmd.planning.pipeline import PlanRequest
from pmd.planning.satisfaction.effort import with_solver
from pmd.planning.solving import Notify
from pmd.store import StoredPlan, previous_plan


class FolderQuote(NamedTuple):
    quote: Quote
    plant: Plant
    latest: StoredPlan | None
    plan: Result | None
    """As in `Quoted`."""


def quote_from_folder(request: PlanRequest, line: NewLine, notify: Notify | None) -> FolderQuote:
    """The horizon is that of the latest plan, unless the request has its own."""
    latest = latest_plan(request)
    validated = pipeline.validate(pipeline.ingest(with_horizon_of(latest, request)))
    plant, settings = validated.plant, validated.settings
    latest = in_erp_names(latest, plant)
    # The limit in pmd.toml is for a whole plan.
    if "time_limit" not in request.overrides.get("solver", {}):
        settings = with_solver(settings, time_limit=None)
    is_outdated = latest is not None and not is_up_to_date(latest, plant)
    quote, plan = quote_with_plan(
        plant, settings, line, latest, is_outdated=is_outdated, notify=notify
    )
    return FolderQuote(quote, plant, latest, plan)


def day_of(request: PlanRequest) -> date | None:
    return request.day or max(order_days(request.folder), default=None)


def latest_plan(request: PlanRequest) -> StoredPlan | None:
    day = day_of(request)
    return previous_plan(request.database_path, day, or_earlier=True) if day else None


def with_horizon_of(latest: StoredPlan | None, request: PlanRequest) -> PlanRequest:
    """With that plan's days, timetable and moment, where the request names none."""
    if latest is None:
        return request
    horizon: dict[str, object] = {"days": latest.days}
    if latest.settings:
        chosen = {"timetable"}
        if latest.plan_date == day_of(request):
            chosen.add("now")
        horizon |= latest.settings.horizon.model_dump(include=chosen, exclude_none=True)
    horizon |= request.overrides.get("horizon", {})
    return replace(request, overrides={**request.overrides, "horizon": horizon})
