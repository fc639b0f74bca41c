"""Routings: the machines that can run each step, and their times."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from typing import NamedTuple

import pandas as pd

from pmd.ingest.messages import quoted
from pmd.ingest.sheets.rows import Rows, serial_key
from pmd.ingest.tables.in_force import DATES, keep_rows_in_force, share_a_day
from pmd.ingest.tables.machines import Machines
from pmd.ingest.tables.references import Catalogue
from pmd.ingest.tables.run_times import RUN_TIMES, cycle_times
from pmd.ingest.tables.sourcing import leave_out_bought
from pmd.ingest.tables.steps import step_names
from pmd.ingest.tables.times import minutes_of, setup_minutes, unit_of
from pmd.ingest.values.exact import Amount, exact

_KEY = ["item", "step", "machine"]
_FIGURES = ["minutes_per_lot", "setup_minutes", "setup_cost", "wait_minutes", "lots_per_cycle"]


class _Option(NamedTuple):
    figures: list[Amount | None]
    row: int
    group: str | None
    dates: tuple[date | None, date | None]


def routing_options(
    files: list[Rows],
    machines: Machines,
    catalogue: Catalogue,
    days: list[date],
    with_bills: Collection[str],
) -> pd.DataFrame:
    """One row for each item, step and machine, with the `source`, `row` and `group` that list it.

    `source` is an index of `files`: an export of bills may hold routings too.
    """
    records: list[tuple[object, ...]] = []
    routed_in: dict[str, Rows] = {}
    for source, rows in enumerate(files):
        leave_out_bought(rows, "item", catalogue)
        keep_rows_in_force(rows, "item", days, "routing", with_bills)
        catalogue.check_known(rows, "item", "parts")
        for (item, step, machine), option in _options(rows, machines, catalogue):
            if (other := routed_in.setdefault(item, rows)) is not rows:
                message = (
                    f"{quoted(item)} has a routing in {other.sheet.file} too; keep one of the two"
                )
                rows.fault(option.row, "item", message, "two routings")
            minutes, setup, *others = option.figures
            times = machines.times(machine, minutes, setup)
            origin = source, option.row, option.group
            records.append((item, step, machine, *times, *others, *option.dates, *origin))
    return pd.DataFrame(
        records, columns=[*_KEY, *_FIGURES, *DATES, "source", "row", "group"], dtype=object
    )


def _options(
    rows: Rows, machines: Machines, catalogue: Catalogue
) -> list[tuple[tuple[str, str, str], _Option]]:
    steps = step_names(rows)
    minutes, cycle_lots = cycle_times(rows, catalogue.figures("parts", "lot_size"))
    lines = rows.values[["item", "machine"]].assign(
        minutes=minutes,
        setup=setup_minutes(rows, unit_of(rows, *RUN_TIMES)),
        cost=rows.column("setup_cost"),
        wait=minutes_of(rows, "wait_{}"),
        cycle_lots=cycle_lots,
    )
    _mark_outside_steps(rows, lines)
    lines = lines.loc[steps.index].assign(step=steps).dropna(subset=_KEY)
    dates = {row: (first, last) for row, first, last in rows.records(*DATES)}
    options: dict[tuple[str, str, str], list[_Option]] = defaultdict(list)
    spelling: dict[tuple[str, str], str] = {}
    listed_in: dict[tuple[str, str, str], list[int]] = defaultdict(list)
    for row, item, name, *figures, written_step in lines.itertuples(name=None):
        step = spelling.setdefault((item, serial_key(written_step)), written_step)
        if rivals := [x for x in listed_in[item, step, name] if share_a_day(dates[x], dates[row])]:
            _report_repeat(rows, row, rivals[0], (item, step, name))
            continue
        listed_in[item, step, name].append(row)
        option = _Option(figures, row, name if name in machines.groups else None, dates[row])
        for machine in machines.members(name):
            _add(rows, machine, options[item, step, machine], option)
    return [(key, option) for key, own in options.items() for option in own]


def _add(rows: Rows, machine: str, own: list[_Option], option: _Option) -> None:
    """To a step's options on one machine, of which no two share a day."""
    for at, earlier in enumerate(own):
        if earlier.dates == option.dates:
            own[at] = _prevailing(rows, machine, earlier, option)
            return
        if share_a_day(earlier.dates, option.dates):
            message = (
                f"{quoted(machine)} runs this step in row {rows.sheet.file_row(earlier.row)} too, "
                "on some of the same days; give both rows the same dates, or list machines singly"
            )
            rows.fault(option.row, "machine", message, "machine listed twice")
            return
    own.append(option)


def _mark_outside_steps(rows: Rows, lines: pd.DataFrame) -> None:
    """A step with a wait and no machine is done outside, and is only its wait."""
    is_blank = rows.is_blank("machine")
    is_outside = is_blank & lines["wait"].fillna(0).ne(0)
    takes_time = lines[["minutes", "setup"]][is_outside].fillna(0).ne(0).any(axis="columns")
    is_outside[takes_time.index[takes_time]] = False
    rows.require("machine", is_blank & ~is_outside)
    if not is_outside.any():
        return
    for row in lines.index[is_outside & lines["cost"].fillna(0).ne(0)]:
        message = "is not counted, as a step that is done outside has no setup"
        rows.warn(row, "setup_cost", message, "cost not counted")
    for column, value in {"machine": "", "minutes": exact(0), "setup": None, "cost": None}.items():
        lines[column] = lines[column].mask(
            is_outside, pd.Series([value] * len(lines), lines.index, object)
        )


def _report_repeat(rows: Rows, row: int, first: int, key: tuple[str, str, str]) -> None:
    names = map(rows.sheet.layout.name, _KEY)
    named = ", ".join(f"{name} {quoted(part)}" for name, part in zip(names, key, strict=True))
    message = (
        f"{named} is in row {rows.sheet.file_row(first)} too; if lots pass the machine twice, give "
        "each pass a step of its own, and if the row is a copy, remove it"
    )
    rows.fault(row, "machine", message, "duplicate key")


def _prevailing(rows: Rows, machine: str, earlier: _Option, later: _Option) -> _Option:
    """Of two rows that list one machine, at least one through a group."""
    times = [[figure or 0 for figure in option.figures] for option in (earlier, later)]
    if times[0] == times[1] or None in (earlier.figures[0], later.figures[0]):
        return earlier
    other = rows.sheet.file_row(earlier.row)
    message = f"{quoted(machine)} runs this step in row {other} too, at another time"
    if earlier.group and later.group:
        advice = "; it is in both groups, so give both one time or list machines singly"
        rows.fault(later.row, "machine", message + advice, "machine listed twice")
        return earlier
    advice = "; the row that names the machine counts, not its group's"
    rows.warn(later.row, "machine", message + advice, "machine listed twice")
    return earlier if later.group else later
