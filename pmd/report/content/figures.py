"""The large numbers at the top of a report, the promises first."""

from typing import NamedTuple

from pmd.report import wording
from pmd.report.content.reading import Report
from pmd.report.formats import COUNT, GAP, MONEY, SHARE, Format, counted


class Figure(NamedTuple):
    label: str
    value: float | None
    format: Format
    detail: str
    tone: str = ""
    """good, warn or bad"""


def figures_of(report: Report) -> list[Figure]:
    return [*_promises(report), *_money(report), *_filling(report), _machine_load(report)]


def _promises(report: Report) -> list[Figure]:
    totals = report.totals
    late, unfinished = totals["late_lines"], totals["unfinished_lines"]
    of_all = f"of {counted(totals['lines'], 'line')}"
    if totals["not_due_lines"]:
        of_all += f"; {totals['not_due_lines']:,} not yet due"
    lines = report.tables["late_orders"].rows
    by = f"by {'up to ' * (late > 1)}{counted(totals['most_days_late'], 'day')}" if late else ""
    lost = MONEY.show(sum(line["lost_margin"] or 0 for line in lines))

    def overdue(status: str) -> str:
        count = sum(line["status"] == status for line in lines if line["overdue"])
        return f"; {count:,} overdue" if count else ""

    return [
        Figure("On time", totals["on_time_lines"], COUNT, of_all, "good"),
        Figure("Late", late, COUNT, by + overdue("Late"), "warn" if late else ""),
        Figure(
            "Not finished",
            unfinished,
            COUNT,
            f"{lost} of margin{overdue('Not finished')}" if unfinished else "",
            "bad" if unfinished else "",
        ),
    ]


def _money(report: Report) -> list[Figure]:
    run = report.run
    objective = wording.objective(run)
    earned = f"{MONEY.show(report.totals['lost_throughput'])} lost on short lines"
    if objective == "Value":
        earned = "margin less costs"
    proof = f"below the bound of {MONEY.show(run['bound'])}"
    figures = [
        Figure(objective, run["value"], MONEY, earned),
        Figure(
            "Gap", run["gap"], GAP, "proven optimal" if run["stop_reason"] == "optimal" else proof
        ),
    ]
    if book := wording.against_book(run):
        least = f"at best {MONEY.show(book.least)}"
        figures.append(Figure("Below the order book", book.lost, MONEY, least))
    return figures


def _filling(report: Report) -> list[Figure]:
    """A plan of several days gets none: its first day ships only what is due on it."""
    if report.run["days"] > 1:
        return []
    totals = report.totals
    lines, full = totals["lines"], totals["full_lines"]
    of_lines = f"of {counted(lines, 'line')}, {COUNT.show(lines - full)} short"
    of_units = f"{COUNT.show(totals['planned'])} of {counted(totals['ordered'], 'unit')}"
    return [
        Figure("Order lines filled", full, COUNT, of_lines),
        Figure("Fill rate", totals["fill_rate"], SHARE, of_units),
    ]


def _machine_load(report: Report) -> Figure:
    load, capacity = (
        sum(row[name] for row in report.tables["machines"].rows)
        for name in ("load_minutes", "capacity_minutes")
    )
    hours = f"{load / 60:,.1f} of {capacity / 60:,.1f} hours"
    return Figure("Machine load", load / capacity if capacity else None, SHARE, hours)
