"""A quote from a plant folder and its latest stored plan."""

from dataclasses import replace
from typing import NamedTuple

from pmd.analysis.jobs.loaded_plant import is_up_to_date
from pmd.analysis.new_lines import NewLine
from pmd.analysis.quote.quoting import quote_line
from pmd.domain.plant import Plant
from pmd.domain.quote import Quote
from pmd.ingest import order_days
from pmd.planning import pipeline
from pmd.planning.pipeline import PlanRequest
from pmd.planning.satisfaction.effort import with_solver
from pmd.planning.solving import Notify
from pmd.store import StoredPlan, previous_plan


class FolderQuote(NamedTuple):
    quote: Quote
    plant: Plant
    latest: StoredPlan | None


def quote_from_folder(request: PlanRequest, line: NewLine, notify: Notify | None) -> FolderQuote:
    """The horizon is that of the latest plan, unless the request has its own."""
    day = request.day or max(order_days(request.folder), default=None)
    latest = previous_plan(request.database_path, day, or_earlier=True) if day else None
    if latest:
        request = replace(
            request, overrides={"horizon": {"days": latest.days}, **request.overrides}
        )
    validated = pipeline.validate(pipeline.ingest(request))
    plant, settings = validated.plant, validated.settings
    # The limit in pmd.toml is for a whole plan.
    if "time_limit" not in request.overrides.get("solver", {}):
        settings = with_solver(settings, time_limit=None)
    is_outdated = latest is not None and not is_up_to_date(latest, plant)
    quote = quote_line(plant, settings, line, latest, is_outdated=is_outdated, notify=notify)
    return FolderQuote(quote, plant, latest)
