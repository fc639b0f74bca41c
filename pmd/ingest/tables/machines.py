"""Machines: their groups, the steps that they can run, and their time."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

import pandas as pd

from pmd.domain.errors import Issue
from pmd.ingest.messages import quoted, suggestions
from pmd.ingest.sheets.rows import Rows, serial_key
from pmd.ingest.tables.amendments import amended

Groups = dict[str, list[str]]

ROUTING_COLUMNS = ["part", "step", "machine", "minutes_per_lot"]


def machine_minutes(files: Sequence[Rows]) -> tuple[pd.DataFrame, list[Issue]]:
    """The day's capacity with its amendments."""
    tables = [rows.values[["machine"]].assign(minutes=_minutes(rows)) for rows in files]
    return amended(files, tables)


def groups_of(machines: Rows, capacity: pd.DataFrame | None) -> Groups:
    """Each group's machines."""
    groups: Groups = defaultdict(list)
    first_rows: dict[str, int] = {}
    for row, machine, group in machines.values[["machine", "group"]].itertuples(name=None):
        if group is not None:
            groups[group] += [machine] if machine is not None else []
            first_rows.setdefault(group, row)
    names = {*machines.values["machine"], *([] if capacity is None else capacity["machine"])}
    for group, members in groups.items():
        if group in names and members != [group]:
            message = (
                f"{quoted(group)} is the name of a machine too, here or in the capacity file, so "
                "a routing could mean either; rename one. Groups have no capacity row of their own"
            )
            machines.fault(first_rows[group], "group", message, "group named like a machine")
    return dict(groups)


def routing_options(routings: Rows, groups: Groups) -> tuple[pd.DataFrame, list[Issue]]:
    """One row for each part, step and machine, with the `row` and `group` that list it."""
    options: dict[tuple[str, str, str], tuple[Decimal | None, int, str | None]] = {}
    spelling: dict[tuple[str, str], str] = {}
    warnings = []
    named = routings.values[ROUTING_COLUMNS].dropna(subset=ROUTING_COLUMNS[:3])
    for row, part, written_step, name, minutes in named.itertuples(name=None):
        step = spelling.setdefault((part, serial_key(written_step)), written_step)
        group = name if name in groups else None
        for machine in groups.get(name, [name]):
            option = (minutes, row, group)
            earlier = options.setdefault((part, step, machine), option)
            if earlier[0] == minutes or None in (earlier[0], minutes) or earlier[2] == group:
                continue
            message = f"{quoted(machine)} runs this step in row {earlier[1]} too, at another time"
            if group and earlier[2]:
                advice = "; it is in both groups, so give both one time or list machines singly"
                routings.fault(row, "machine", message + advice, "machine listed twice")
                continue
            options[part, step, machine] = earlier if group else option
            message += "; the row that names the machine counts, not its group's"
            warnings.append(
                routings.sheet.issue(row, "machine", message, "machine listed twice", "warning")
            )
    records = [(*key, *option) for key, option in options.items()]
    columns = [*ROUTING_COLUMNS, "row", "group"]
    return pd.DataFrame(records, columns=columns, dtype=object), warnings


def capacity_issues(
    routings: Rows, options: pd.DataFrame, files: Sequence[Rows], capacity: pd.DataFrame
) -> Iterator[Issue]:
    """Routed machines without a capacity row, and amendments about no machine in use."""
    listed, routed = capacity["machine"].dropna(), options["machine"]
    idle = capacity[capacity["machine"].notna() & ~capacity["machine"].isin(routed)]
    if len(listed) == len(capacity):  # Otherwise a blank name may be the missing one.
        lacking = options[~routed.isin(listed)].drop_duplicates("machine")
        hints = suggestions(lacking["machine"], list(idle["machine"]) or list(listed))
        for machine, row, group in lacking[["machine", "row", "group"]].to_numpy().tolist():
            subject = f"{quoted(machine)}, of group {quoted(group)}," if group else quoted(machine)
            no_group = "" if group else " and is no group with machines in it"
            advice = hints[machine] or "; add its capacity row, with 0 minutes if it is down"
            message = f"{subject} has no row in {files[0].sheet.file}{no_group}{advice}"
            yield routings.sheet.issue(row, "machine", message, "machine without capacity")
    strays = idle[(idle["source"] > 0) & ~idle["replaces"]]
    hints = suggestions(strays["machine"], routed.unique())
    for machine, source, row in strays[["machine", "source", "row"]].to_numpy().tolist():
        message = f"changes nothing: no routing uses {quoted(machine)}{hints[machine]}"
        yield files[source].sheet.issue(row, "machine", message, "unknown machine", "warning")


def _minutes(rows: Rows) -> pd.Series:
    minutes, from_hours = rows.column("minutes"), rows.column("hours")
    column = "minutes" if "minutes" in rows.values else "hours"
    for row in minutes.index[rows.is_blank("minutes") & rows.is_blank("hours")]:
        message = "is blank; write the machine's time, or 0 if it is down"
        rows.fault(row, column, message, "blank cell")
    for row in minutes.index[minutes.notna() & from_hours.notna()]:
        # Hours beside minutes are often rounded to two places.
        if abs(minutes[row] - from_hours[row]) > Decimal("0.5"):
            message = (
                f"{quoted(minutes[row])} minutes are not the {quoted(rows.cells.at[row, 'hours'])} "
                "hours beside them; give the whole time in one of the two"
            )
            rows.fault(row, column, message, "minutes and hours disagree")
    return minutes.fillna(from_hours)
