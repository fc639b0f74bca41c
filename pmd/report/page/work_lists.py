"""The work lists of the page. One day is laid out, and the script lays out another on request."""

import json
from dataclasses import replace
from datetime import date
from html import escape
from itertools import groupby
from typing import NamedTuple

from markupsafe import Markup

from pmd.report.content.columns import Column
from pmd.report.content.reading import Report
from pmd.report.content.table import Row, Table
from pmd.report.formats import AMOUNT, counted, printable
from pmd.report.page.cells import texts_of

_IN_THE_HEADING = ("day", "machine_group", "shift")
_MOST_LATER_RUNS = 60_000


class Sheet(NamedTuple):
    machine: str
    heading: str
    rows: list[Row]


class WorkLists(NamedTuple):
    days: list[date]
    """The days that have work."""
    last_is_cut: bool
    """Later days have work too, for which the page has no room."""
    machines: list[str]
    first_day: Table
    columns: dict[str, Column]
    """The machine, and then those of a sheet."""
    sheets: list[Sheet]
    """The first day's sheets."""
    data: Markup
    """JSON, escaped as text: by day, each sheet's machine, heading and cells."""


def work_lists(report: Report) -> WorkLists:
    table = report.tables["work_lists"]
    columns = {key: it for key, it in table.columns.items() if key not in _IN_THE_HEADING}
    days, runs = _sheets_by_day(report), 0
    shown: dict[date, list[Sheet]] = {}
    for day, sheets in days.items():
        if runs <= _MOST_LATER_RUNS:
            shown[day] = sheets
        runs += sum(len(sheet.rows) for sheet in sheets)
    first = next(iter(days.values()), [])
    return WorkLists(
        days=list(shown),
        last_is_cut=len(shown) < len(days),
        machines=sorted({row["machine"] for row in table.rows}),
        first_day=replace(table, rows=[row for sheet in first for row in sheet.rows]),
        columns=columns,
        sheets=first,
        data=_as_data(shown if len(shown) > 1 else {}, table.rows, columns),
    )


def _sheets_by_day(report: Report) -> dict[date, list[Sheet]]:
    first_day = report.run["plan_date"]
    loads = {
        (row.get("day", first_day), row["machine"]): row
        for row in report.tables["load_by_day"].rows or report.tables["machines"].rows
    }
    days: dict[date, list[Sheet]] = {}
    runs = groupby(
        report.tables["work_lists"].rows,
        lambda row: (row.get("day", first_day), row["machine"], row.get("shift")),
    )
    for (day, machine, shift), group in runs:
        rows = list(group)
        if shift:
            heading = f"Work list for {day}, {shift}: {counted(len(rows), 'job')}."
        else:
            lots, load = counted(sum(row["lots"] for row in rows), "lot"), loads[day, machine]
            minutes = [AMOUNT.show(load[name]) for name in ("load_minutes", "capacity_minutes")]
            heading = f"Work list for {day}: {lots}, {' of '.join(minutes)} minutes."
        days.setdefault(day, []).append(Sheet(machine, heading, rows))
    return days


def _as_data(days: dict[date, list[Sheet]], rows: list[Row], columns: dict[str, Column]) -> Markup:
    texts = {name: texts_of(rows, name, column) for name, column in columns.items() if days}
    texts.pop("machine", None)
    data = {
        str(day): [
            [printable(machine), heading, [[it[row[n]] for n, it in texts.items()] for row in runs]]
            for machine, heading, runs in sheets
        ]
        for day, sheets in days.items()
    }
    return as_json(data)


def as_json(data: object) -> Markup:
    """As the text of a hidden element, from which a script reads it."""
    return Markup(escape(json.dumps(data, ensure_ascii=False, separators=(",", ":")), quote=False))
