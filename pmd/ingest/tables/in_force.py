"""Which rows count: those that are active, valid on the planning day, and of the version in use."""

from collections import defaultdict
from datetime import date

import pandas as pd

from pmd.ingest.formats.cells import map_distinct
from pmd.ingest.messages import listed, quoted
from pmd.ingest.sheets.rows import Rows, serial_key
from pmd.ingest.values.flags import is_tick

_CHOICES_SHOWN = 20


def inactive(rows: Rows) -> pd.Series:
    """By row, whether it is marked as out of use."""
    off = rows.column("active").eq(False) | rows.column("inactive").eq(True)
    if rows.column("active").eq(True).any():
        blank = rows.is_blank("active")
        if all(map(is_tick, rows.cells["active"].dropna().unique())):
            return off | blank
        for row in blank.index[blank & ~off]:
            rows.fault(row, "active", "is blank, which may mean yes or no; write one", "blank cell")
    return off


def keep_rows_in_force(rows: Rows, owner: str, days: list[date], what: str) -> None:
    """`owner` is the column of the item that has this bill or routing, which is `what`."""
    before = rows.values[owner]
    rows.leave_out(inactive(rows), "not active")
    _keep_valid(rows, days)
    if rows.has("version") or rows.has("default"):
        _keep_one_version(rows, owner, what)
    if len(rows.values) < len(before):
        bare = before[~before.isin(rows.values[owner])].dropna()
        if len(bare):
            message = f"no row is in force on {days[0]} for {listed(bare.unique())}"
            message += f", so the plan has no {what} there"
            rows.warn(bare.index[0], None, message, "nothing in force")


def _keep_valid(rows: Rows, days: list[date]) -> None:
    if not rows.has("valid_from") and not rows.has("valid_to"):
        return

    def invalid_on(day: date) -> pd.Series:
        early = map_distinct(lambda start: day < start, rows.column("valid_from"))
        late = map_distinct(lambda end: end < day, rows.column("valid_to"))
        return early.eq(True) | late.eq(True)

    starts = map_distinct(lambda start: days[0] < start <= days[-1], rows.column("valid_from"))
    invalid = invalid_on(days[0])
    changing = starts.eq(True) | (~invalid & invalid_on(days[-1]))
    if changing.any():
        message = (
            f"its validity changes within the horizon, as does that of {changing.sum() - 1:,} "
            f"more; every day is planned with the rows that are valid on {days[0]}"
        )
        rows.warn(changing.index[changing][0], None, message, "validity changes")
    rows.leave_out(invalid, f"not valid on {days[0]}")


def _keep_one_version(rows: Rows, owner: str, what: str) -> None:
    owners, is_default = rows.values[owner], rows.column("default").eq(True)
    versions = map_distinct(serial_key, rows.column("version")).fillna("")
    if what == "routing" and not rows.has("version"):
        _check_default_machines(rows, is_default)
        return
    if rows.has("version"):
        # Its first row may be the only one to mark a version as the default.
        is_default = is_default.groupby([owners.fillna(""), versions]).transform("any")
    others = ~is_default & owners.isin(owners[is_default])
    chosen = is_default & owners.isin(owners[others]) & versions.ne("")
    choices = list(dict.fromkeys(zip(owners[chosen], rows.column("version")[chosen], strict=True)))
    rows.leave_out(others, f"not of the default {what}")
    rows.notes += [
        f"{quoted(name)} uses version {quoted(version)}"
        for name, version in choices[:_CHOICES_SHOWN]
    ]
    found: dict[str, dict[str, int]] = defaultdict(dict)
    for row, name, version in rows.records(owner, "version"):
        found[name].setdefault(serial_key(version or ""), row)
    for name, first_rows in found.items():
        if name is not None and len(first_rows) > 1:
            message = (
                f"{quoted(name)} has the versions {listed(first_rows)} in force; mark one in a "
                "default or active column. If they all count, "
                f"{rows.sheet.how_to_ignore('version')}"
            )
            rows.fault(list(first_rows.values())[1], "version", message, "several versions")


def _check_default_machines(rows: Rows, is_default: pd.Series) -> None:
    """A default machine leaves its step's others usable. A step with none may be another route."""
    steps = {row: tuple(step) for row, *step in rows.records("item", "step", "sequence")}
    with_default = {steps[row] for row in is_default.index[is_default]}
    items = {item for item, *_ in with_default}
    for row in is_default.index[rows.column("default").eq(False)]:
        if steps[row][0] in items and steps[row] not in with_default:
            message = (
                "no row of this step is the default, unlike the item's others; if it belongs to "
                "another route, add a version column, and if not, "
                f"{rows.sheet.how_to_ignore('default')}"
            )
            rows.fault(row, "default", message, "several versions")
