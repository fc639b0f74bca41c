"""What the page and the workbook say first."""

from dataclasses import dataclass
from datetime import timedelta

from pmd.domain.errors import Issue
from pmd.report.content.figures import Figure, figures_of
from pmd.report.content.reading import Report
from pmd.report.content.table import Row

_WARNINGS_QUOTED = 4
_KINDS = {"whatif": "What-if", "frontier": "Frontier plan"}
_TRIGGERS = {
    "manual": "Planned on request",
    "schedule": "Planned on schedule",
    "replan": "Replanned",
    "replay": "Replayed",
}


@dataclass(frozen=True)
class Headline:
    title: str
    origin: str
    """When and how the plan was made."""
    stamp: str
    """A few words for every printed page if this is not the plan to work to, else nothing."""
    faults: list[str]
    """Why the plan is known to be out of date."""
    notices: list[str]
    """Why the plan may not be the one to work to."""
    figures: list[Figure]
    warning_count: int
    warnings: list[str]
    """The first few of the warnings about the input."""


def headline_of(report: Report) -> Headline:
    run = report.run
    issues = [row for row in report.tables["input_issues"].rows if row["severity"] != "info"]
    stamp, notices = _standing(report)
    if (failure := report.later_failure) and not report.out_of_date:
        notices.append(_failure_notice(failure))
    return Headline(
        title=_title(run),
        origin=_origin(run),
        stamp=stamp or ("Out of date" if report.out_of_date else ""),
        faults=list(report.out_of_date),
        notices=notices,
        figures=figures_of(report),
        warning_count=len(issues),
        warnings=[str(Issue(**row)) for row in issues[:_WARNINGS_QUOTED]],
    )


def _origin(run: Row) -> str:
    cause = f" ({run['cause']})" if run["cause"] and run["trigger"] not in _KINDS else ""
    return (
        f"{_TRIGGERS.get(run['trigger'], 'Tried')}{cause} at {run['created_at']:%Y-%m-%d %H:%M} UTC"
        f" · solver {run['solver']}, {run['solve_seconds']:,.1f} s · run {run['run_id']}"
    )


def _standing(report: Report) -> tuple[str, list[str]]:
    run = report.run
    if report.is_trial:
        kind = _KINDS[run["trigger"]]
        named = f"{kind}: {run['cause']}" if run["cause"] else kind
        return f"{kind}: not for production", [f"{named}. This is a trial, not the day's plan."]
    if report.final_run_id != run["run_id"]:
        notice = f"Run {report.final_run_id} has since replaced this plan."
        return "Replaced: not for production", [notice]
    return "", []


def _failure_notice(failure: Row) -> str:
    outcome = "had its input refused" if failure["status"] == "refused" else "failed"
    day = f" for {failure['plan_date']}" if failure["plan_date"] else ""
    cause = (failure["message"] or "").partition("\n")[0]
    return f"A later run{day} {outcome}, so this plan may be out of date. {cause}"


def _title(run: Row) -> str:
    first = run["plan_date"]
    last = first + timedelta(run["days"] - 1)
    days = f"{last:%A} {last.day} {last:%B %Y}"
    if last > first:
        days = f"{first:%A} {first.day} {first:%B} to {days}"
    return f"{_KINDS.get(run['trigger'], 'Production plan')} for {days}"
