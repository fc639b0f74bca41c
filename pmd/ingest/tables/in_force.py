"""Which rows count: those that are active, valid within the horizon, and of the version in use."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date, timedelta
from itertools import combinations

import pandas as pd

from pmd.ingest.formats.cells import map_distinct
from pmd.ingest.messages import counted, listed, quoted
from pmd.ingest.sheets.rows import Rows, serial_key
from pmd.ingest.values.flags import is_tick

DATES = ["valid_from", "valid_to"]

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


def share_a_day(one: Sequence[date | None], other: Sequence[date | None]) -> bool:
    """Of two rows' `DATES`."""
    first = max(one[0] or date.min, other[0] or date.min)
    return first <= min(one[1] or date.max, other[1] or date.max)


def keep_rows_in_force(
    rows: Rows, owner: str, days: list[date], what: str, still_made: Collection[str]
) -> None:
    """`owner` is the column of the item that has this bill or routing, which is `what`.

    An item that is `still_made`, by its other table, keeps rows that have all run out. Without
    them it would be made from nothing, or in no time.
    """
    before = rows.values[owner]
    rows.leave_out(inactive(rows), "not active")
    _keep_valid(rows, owner, days, still_made)
    if rows.has("version") or rows.has("default"):
        _keep_one_version(rows, owner, what)
    _warn_of_gaps(rows, owner, days, what)
    if len(rows.values) < len(before):
        bare = before[~before.isin(rows.values[owner])].dropna()
        if len(bare):
            message = f"no row is in force on {days[0]} for {listed(bare.unique())}"
            message += f", so the plan has no {what} there"
            rows.warn(bare.index[0], None, message, "nothing in force")


def _keep_valid(rows: Rows, owner: str, days: list[date], still_made: Collection[str]) -> None:
    """A date that leaves out no day of the horizon is cleared."""
    if not rows.has("valid_from") and not rows.has("valid_to"):
        return
    horizon, owners = (days[0], days[-1]), rows.values[owner]
    is_valid = pd.Series(
        {row: share_a_day(dates, horizon) for row, *dates in rows.records(*DATES)}, dtype=bool
    )
    has_lapsed = owners.isin(still_made) & ~owners.isin(owners[is_valid])
    when = f"on {days[0]}" if len(days) == 1 else f"from {days[0]} to {days[-1]}"
    rows.leave_out(~is_valid & ~has_lapsed, f"not valid {when}")
    rows.values = rows.values.assign(
        valid_from=map_distinct(lambda x: x if x > days[0] else None, rows.column("valid_from")),
        valid_to=map_distinct(lambda x: x if x < days[-1] else None, rows.column("valid_to")),
    )


def _warn_of_gaps(rows: Rows, owner: str, days: list[date], what: str) -> None:
    is_dated = rows.column("valid_from").notna() | rows.column("valid_to").notna()
    if not is_dated.any():
        return
    dated = set(rows.values[owner][is_dated]) - set(rows.values[owner][~is_dated])
    spans: dict[str, list[tuple[date, date, int]]] = defaultdict(list)
    for row, name, first, last in rows.records(owner, *DATES):
        if name in dated:
            spans[name].append((first or days[0], last or days[-1], row))
    for name, own in spans.items():
        if gap := [day for day in days if not any(x[0] <= day <= x[1] for x in own)]:
            more = f" and {counted(len(gap) - 1, 'later day')}" * (len(gap) > 1)
            message = (
                f"{quoted(name)} has no valid {what} on {gap[0]}{more}, so no lot of it can start "
                "then; correct valid_from or valid_to, or add the rows for those days"
            )
            *_, row = min(own, key=lambda x: min(abs(x[0] - gap[0]), abs(x[1] - gap[0])))
            rows.warn(row, None, message, "nothing in force")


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
    if rows.has("valid_from") or rows.has("valid_to"):
        others = _give_way_to_defaults(rows, owner, is_default, others)
    chosen = is_default & owners.isin(owners[others]) & versions.ne("")
    choices = list(dict.fromkeys(zip(owners[chosen], rows.column("version")[chosen], strict=True)))
    rows.leave_out(others, f"not of the default {what}")
    rows.notes += [
        f"{quoted(name)} uses version {quoted(version)}"
        for name, version in choices[:_CHOICES_SHOWN]
    ]
    found: dict[str, dict[str, int]] = defaultdict(dict)
    spans: dict[str, set[tuple[str, date | None, date | None]]] = defaultdict(set)
    for row, name, version, first, last in rows.records(owner, "version", *DATES):
        found[name].setdefault(serial_key(version or ""), row)
        spans[name].add((serial_key(version or ""), first, last))
    for name, first_rows in found.items():
        pairs = combinations(spans[name], 2)
        if name is not None and any(a[0] != b[0] and share_a_day(a[1:], b[1:]) for a, b in pairs):
            message = (
                f"{quoted(name)} has the versions {listed(first_rows)} in force; mark one in a "
                "default or active column. If they all count, "
                f"{rows.sheet.how_to_ignore('version')}"
            )
            rows.fault(list(first_rows.values())[1], "version", message, "several versions")


def _give_way_to_defaults(
    rows: Rows, owner: str, is_default: pd.Series, others: pd.Series
) -> pd.Series:
    """Another version holds after the default one, or else before it. Gives the rows left over."""
    firsts, lasts = defaultdict(list), defaultdict(list)
    for row, name, first, last in rows.records(owner, *DATES):
        if is_default[row]:
            firsts[name].append(first or date.min)
            lasts[name].append(last or date.max)
    unused = others.copy()
    for row, name, first, last in rows.records(owner, *DATES):
        if not others[row]:
            continue
        begins, ends = min(firsts[name]), max(lasts[name])
        if ends < (last or date.max):
            rows.values.at[row, "valid_from"] = max(first or date.min, ends + timedelta(1))
        elif (first or date.min) < begins:
            rows.values.at[row, "valid_to"] = min(last or date.max, begins - timedelta(1))
        else:
            continue
        unused[row] = False
    return unused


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
