"""A plan in a few lines and short tables, as plain data for the terminal, Prefect and webhooks.

Names are the user's own text. Whoever shows them escapes them.
"""

from dataclasses import dataclass
from datetime import timedelta

from pmd.domain.result import Result
from pmd.report.summary.facts import facts_of, figures_of, headline_of
from pmd.report.summary.tables import SummaryTable, tables_of

__all__ = ["Summary", "SummaryTable", "summarize"]


@dataclass(frozen=True)
class Summary:
    title: str
    headline: str
    """One clause for a log or an alert, with no full stop."""
    facts: dict[str, str]
    """By label, the promises first."""
    tables: list[SummaryTable]
    """The late lines, what to buy, the mix, and the fullest machines; none is empty."""
    figures: dict[str, float]
    """The facts' numbers, for programs."""


def summarize(result: Result, most_rows: int = 10) -> Summary:
    figures = figures_of(result)
    last_day = result.plan_date + timedelta(result.days - 1)
    return Summary(
        title=f"Plan for {result.plan_date}" + (f" to {last_day}" if result.days > 1 else ""),
        headline=headline_of(figures),
        facts=facts_of(result, figures),
        tables=tables_of(result, most_rows),
        figures=figures,
    )
