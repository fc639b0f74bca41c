"""The timetable's tables, each held to the machines and routings."""

from collections.abc import Mapping
from datetime import date

import pandas as pd

from pmd.domain.errors import Issue
from pmd.ingest.messages import quoted
from pmd.ingest.sheets.rows import Rows
from pmd.ingest.tables.capacity import Capacity
from pmd.ingest.tables.machines import Machines
from pmd.ingest.tables.references import Catalogue
from pmd.ingest.tables.steps import Routes
from pmd.ingest.tables.timetable.changeovers import changeover_tables
from pmd.ingest.tables.timetable.downtime import downtime_table
from pmd.ingest.tables.timetable.names import MachineNames
from pmd.ingest.tables.timetable.resources import needs_table, never_together, resource_counts
from pmd.ingest.tables.timetable.shifts import shift_spans, shift_table, stated_spans

_A_USUAL_WEEK = (date(1900, 1, 1), 7)  # No date of an input file is this early.


def timetable_tables(
    read: Mapping[str, Rows],
    catalogue: Catalogue,
    machines: Machines,
    capacity: Capacity,
    routes: Routes,
    days: list[date],
) -> tuple[dict[str, pd.DataFrame], list[Issue]]:
    counts = resource_counts(read.get("resources"))
    in_calendar = read["calendar"].values["machine"].dropna() if "calendar" in read else ()
    names = MachineNames(machines, capacity.names, set(in_calendar) - counts.keys())
    owners = dict.fromkeys([*capacity.names, *counts])
    if "shifts" in read:
        spans = stated_spans(read["shifts"], owners, days[0], len(days))
    else:
        spans = shift_spans(capacity, owners, counts, days[0], len(days))
    tables = {"shifts": shift_table(spans, days[0])}
    issues: list[Issue] = []
    if rows := read.get("machines"):
        catalogue.check_known(rows, "set_up_for", "parts")
    if rows := read.get("resources"):
        tables["resources"] = rows.values
        for row, name in rows.records("resource"):
            if name in names.known:
                message = f"{quoted(name)} is the name of a machine or group too; rename one"
                rows.fault(row, "resource", message, "resource named like a machine")
    if rows := read.get("downtime"):
        tables["downtime"] = downtime_table(rows, names, counts)
    if rows := read.get("changeovers"):
        tables |= changeover_tables(rows, read.get("item_attributes"), catalogue, names)
    if rows := read.get("needs"):
        needs = tables["needs"] = needs_table(rows, counts, names, catalogue, routes)
        week = shift_spans(capacity, owners, counts, *_A_USUAL_WEEK)
        if not rows.faults:
            issues += never_together(rows, needs, routes.options, names, [spans, week])
    return tables, issues
