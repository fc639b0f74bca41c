"""What the page and the workbook say first."""

from dataclasses import dataclass
from typing import NamedTuple

from pmd.domain.errors import Issue
from pmd.report import formats
from pmd.report.formats import Format, counted
from pmd.report.reading import Report
from pmd.report.table import Row

_WARNINGS_QUOTED = 4
_KINDS = {"whatif": "What-if", "frontier": "Frontier plan"}
_TRIGGERS = {
    "manual": "Planned on request",
    "schedule": "Planned on schedule",
    "replan": "Replanned",
    "replay": "Replayed",
}


class Figure(NamedTuple):
    label: str
    value: float | None
    format: Format
    detail: str


@dataclass(frozen=True)
class Headline:
    title: str
    origin: str
    """When and how the plan was made."""
    stamp: str
    """A few words for every printed page if this is not the plan to work to, else nothing."""
    notices: list[str]
    """Why the plan may not be the one to work to."""
    figures: list[Figure]
    warning_count: int
    warnings: list[str]
    """The first few of the warnings about the input."""


def headline_of(report: Report) -> Headline:
    run = report.run
    day = run["plan_date"]
    issues = [row for row in report.tables["input_issues"].rows if row["severity"] != "info"]
    stamp, notices = _standing(report)
    if failure := report.later_failure:
        notices.append(_failure_notice(failure))
    return Headline(
        title=f"{_KINDS.get(run['trigger'], 'Production plan')} for {day:%A} {day.day} {day:%B %Y}",
        origin=_origin(run),
        stamp=stamp,
        notices=notices,
        figures=_figures(report),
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


def _figures(report: Report) -> list[Figure]:
    run, totals = report.run, report.totals
    count, money = formats.COUNT.show, formats.MONEY.show
    proof = f"below the bound of {money(run['bound'])}"
    return [
        Figure(
            "Throughput",
            run["throughput"],
            formats.MONEY,
            f"{money(totals['lost_throughput'])} lost on short lines",
        ),
        Figure(
            "Gap",
            run["gap"],
            formats.GAP,
            "proven optimal" if run["stop_reason"] == "optimal" else proof,
        ),
        Figure(
            "Order lines filled",
            totals["full_lines"],
            formats.COUNT,
            f"of {counted(totals['lines'], 'line')}, "
            f"{count(totals['lines'] - totals['full_lines'])} short",
        ),
        Figure(
            "Fill rate",
            totals["fill_rate"],
            formats.SHARE,
            f"{count(totals['planned'])} of {counted(totals['ordered'], 'unit')}",
        ),
        Figure(
            "Machine load",
            totals["utilization"],
            formats.SHARE,
            f"{totals['load_minutes'] / 60:,.1f} of {totals['capacity_minutes'] / 60:,.1f} hours",
        ),
    ]
