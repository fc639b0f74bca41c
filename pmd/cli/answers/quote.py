"""What `pmd quote` prints."""

import json
from dataclasses import fields
from datetime import date, timedelta
from typing import Any

import pandas as pd

from pmd.analysis.quote.from_folder import FolderQuote
from pmd.cli.console import print_issues, print_line, print_table
from pmd.domain.errors import Issue
from pmd.domain.quote import Quote, Sooner
from pmd.ingest.messages import counted

_MOST_LINES = 10


def print_quote_as_json(found: FolderQuote) -> None:
    quote = found.quote
    row = {field.name: getattr(quote, field.name) for field in fields(quote)}
    if sooner := quote.sooner:
        slips = sooner.slips.astype(object).where(sooner.slips.notna(), None).to_dict("records")
        row["sooner"] = {"complete_on": sooner.complete_on, "cost": sooner.cost, "slips": slips}
    row["run_id"] = found.latest.run_id if found.latest else None
    print(json.dumps(row, default=lambda day: day.isoformat()[:10]))
    _warn_of_basis(found)


def print_quote(found: FolderQuote) -> None:
    quote = found.quote
    order, last = f"{quote.units:,} of {quote.product}", quote.plan_date + timedelta(quote.days - 1)
    if quote.limited_by == "horizon":
        print_line(f"No date for {order}: the horizon ends on {_day(last)}.", "bold")
        print_line("  It is due after that. Look further with --days.")
    elif quote.complete_on:
        print_line(f"{order} can ship on {_day(quote.complete_on)}.", "bold")
        if quote.due and quote.complete_on > quote.due:
            print_line(f"  That is {counted((quote.complete_on - quote.due).days, 'day')} late.")
        print_line("  No other line ships later or less.")
        if quote.chance is not None:
            safe = _day(quote.safe_date) if quote.safe_date else "beyond the horizon"
            print_line(f"  Its chance is {quote.chance:.0%}. The safe date (9 in 10) is {safe}.")
    else:
        print_line(f"No date for {order} up to {_day(last)}, where the horizon ends.", "bold")
    if reason := _reason(quote):
        print_line(f"  {reason}")
    if quote.complete_on is None and quote.limited_by != "horizon":
        print_line("  Look further with --days.")
    if not quote.proven:
        print_line("  This is the best found; a longer --time-limit may do better.")
    if quote.basis == "latest" and found.latest:
        print_line(f"  Based on the plan of {quote.plan_date} (run {found.latest.run_id}).")
    if quote.sooner:
        _print_sooner(quote.sooner)
    _warn_of_basis(found)


def _reason(quote: Quote) -> str | None:
    if quote.reason:
        return f"Why not sooner: {quote.reason}."
    if quote.limited_by in (None, "horizon", "search"):
        return None
    what = "A sooner day" if quote.complete_on else "It"
    if quote.limited_by == "part":
        return f"{what} is held up by {quote.limit_name}, which cannot be made in time."
    return f"{what} is held up by {quote.limited_by} {quote.limit_name}."


def _print_sooner(sooner: Sooner) -> None:
    slips = sooner.slips
    print_line()
    print_line(
        f"It could ship on {_day(sooner.complete_on)} by delaying or cutting "
        f"{counted(len(slips), 'other line')}, at a cost of {sooner.cost:,.2f}.",
        "bold",
    )
    rows = [
        (
            line["order_id"],
            line["product"],
            _shipping(line["promised"], line["promised_by"]),
            _shipping(line["planned"], line["planned_by"]),
            line["days_later"] or None,
            f"{line['cost']:,.2f}",
        )
        for line in slips.head(_MOST_LINES).to_dict("records")
    ]
    headers = ("Order", "Product", "Promised", "Would ship", "Days later", "Cost")
    print_table(headers, rows, right=headers[2:])
    if (rest := len(slips) - _MOST_LINES) > 0:
        print_line(f"... and {rest:,} more, which --json lists.")


def _shipping(units: int, by: Any) -> str:
    return "nothing" if pd.isna(by) else f"{units:,} by {by:%Y-%m-%d}"


def _day(day: date) -> str:
    return f"{day:%a %Y-%m-%d}"


def _warn_of_basis(found: FolderQuote) -> None:
    if found.latest is None:
        message = f"no plan is stored for {found.quote.plan_date}, so this rests on a quick one"
    elif found.quote.basis == "updated":
        message = (
            f"the latest plan (run {found.latest.run_id}) is out of date, as the input or the "
            "horizon has changed; this rests on a quick update of it"
        )
    else:
        return
    print_issues([Issue("warning", "", f"{message}. Run `pmd plan` before you promise the date")])
