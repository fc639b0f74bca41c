"""Each machine's minutes on each day of the horizon."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from typing import TypeAlias

import pandas as pd

from pmd.domain.errors import Issue
from pmd.ingest.messages import counted, listed, quoted, suggestions
from pmd.ingest.sheets.rows import Rows
from pmd.ingest.tables.amendments import amended
from pmd.ingest.tables.calendar import Calendar
from pmd.ingest.tables.machines import Machines
from pmd.ingest.tables.working_time import Shift, Shifts, minutes_in_all, shifts_in
from pmd.ingest.values.exact import Amount, exact

MISSING_DAY = "missing day"


@dataclass
class StatedDay:
    """What a day's capacity file and its amendments say."""

    files: Sequence[Rows] = ()
    shifts: dict[str, Shifts] = field(default_factory=dict)
    first_rows: dict[str, tuple[Rows, int]] = field(default_factory=dict)
    issues: list[Issue] = field(default_factory=list)

    @property
    def lacks_a_name(self) -> bool:
        return any(rows.values["machine"].isna().any() for rows in self.files)


_Labelled: TypeAlias = dict[tuple[str | None, int | None], Shift]
"""A machine's shifts, by their name and start."""


def stated_day(files: Sequence[Rows], day: date) -> StatedDay:
    stated = StatedDay(files)
    shifts: dict[str, _Labelled] = {}
    tables = []
    for rows in files:
        _keep_day(rows, day)
        changed = _amend_shifts(rows, shifts)
        for machine, row in changed.items():
            stated.shifts[machine] = tuple(shifts[machine].values())
            stated.first_rows.setdefault(machine, (rows, row))
        minutes = [minutes_in_all(stated.shifts[machine]) for machine in changed]
        tables.append(({"machine": list(changed), "minutes": minutes}, list(changed.values())))
    if len(files) > 1:
        _, stated.issues = amended(files, [pd.DataFrame(*table, dtype=object) for table in tables])
    return stated


def _keep_day(rows: Rows, day: date) -> None:
    if not rows.has("date"):
        return
    dates = rows.values["date"]
    other = dates.notna() & dates.ne(day)
    if other.all():
        message = (
            f"no row is of {day}, the day in the file's name; if the dates do not matter, "
            + rows.sheet.how_to_ignore("date")
        )
        rows.fault_column("date", message, "capacity of another day")
    else:
        rows.leave_out(other, f"not of {day}")


def _amend_shifts(rows: Rows, shifts: dict[str, _Labelled]) -> dict[str, int]:
    """Each machine's first row. Where both files name shifts, an amendment changes only its own."""
    first_rows: dict[str, int] = {}
    own: dict[str, _Labelled] = defaultdict(dict)
    for label, shift in zip(rows.column("shift").tolist(), shifts_in(rows), strict=True):
        if (machine := shift.owner) is None:
            continue
        key = (label and label.casefold(), shift.start)
        if key in own[machine]:
            message = (
                f"{quoted(machine)} has this time in an earlier row too; add them up in one row"
            )
            rows.fault(shift.row, "machine", message, "duplicate key")
        own[machine][key] = shift
        first_rows.setdefault(machine, shift.row)
    for machine, times in own.items():
        earlier = shifts.get(machine, {})
        if earlier and all(label for label, _ in (*earlier, *times)):
            labels = {label for label, _ in times}
            times = {key: shift for key, shift in earlier.items() if key[0] not in labels} | times
        shifts[machine] = times
    if len(first_rows) < len(rows.values) and rows.has("shift"):
        rows.notes.append("a machine's shifts add up")
    return first_rows


def days_of_frame(rows: Rows) -> dict[date, StatedDay]:
    """From the table `later_capacity`."""
    days: dict[date, StatedDay] = defaultdict(lambda: StatedDay([rows]))
    for row, day, machine, minutes in rows.records("day", "machine", "minutes"):
        days[day].shifts[machine] = (Shift(machine, minutes, None, rows, row),)
    return dict(days)


class Capacity:
    """A day's files come before the calendar. A machine that no routing uses needs neither."""

    def __init__(
        self,
        stated: Mapping[date, StatedDay],
        calendar: Calendar | None,
        machines: Machines,
        resources: Collection[str],
        options: pd.DataFrame,
        days: list[date],
    ) -> None:
        self._stated = {day: StatedDay() for day in days} | dict(stated)
        self._calendar, self._machines, self._resources = calendar, machines, resources
        self._options, self._days = options, days
        self._routed = dict.fromkeys(filter(None, options["machine"].tolist()))
        listed_first = (name for name in self._stated[days[0]].shifts if name not in resources)
        copies = (machine for name in listed_first for machine in machines.copies(name))
        self.names = list(dict.fromkeys(copies) | self._routed)
        self._lacking: dict[date, list[str]] = defaultdict(list)

    def shifts(self, name: str, day: date) -> Shifts | None:
        """Of a machine or a resource. None if no file covers it."""
        if name in self._machines.inactive:
            return ()
        written = self._machines.like.get(name, name)
        stated = self._stated[day].shifts if day in self._stated else {}
        shifts = stated.get(name) or stated.get(written)
        if shifts is None and self._calendar:
            shifts = self._calendar.shifts(name, day)
        if not shifts or written not in self._machines.counts:
            return shifts
        count = self._machines.counts[written]
        # Shifts hold for each of the like machines, and plain minutes for them all.
        if name == written:
            return tuple(
                _scaled(one, Fraction(1 if one.start is None else count)) for one in shifts
            )
        is_shared = shifts[0].owner != name and written not in self._machines.parallel_jobs
        return tuple(
            _scaled(one, Fraction(1, count if is_shared and one.start is None else 1))
            for one in shifts
        )

    def _minutes(self, machine: str, day: date) -> Amount | None:
        shifts = self.shifts(machine, day)
        if shifts is None and machine in self._routed and not self._stated[day].lacks_a_name:
            self._lacking[day].append(machine)
        return None if shifts is None else minutes_in_all(shifts)

    def tables(self) -> dict[str, pd.DataFrame]:
        columns = {
            "day": [day for day in self._days for _ in self.names],
            "machine": self.names * len(self._days),
            "minutes": [self._minutes(name, day) for day in self._days for name in self.names],
        }
        table = pd.DataFrame(columns, dtype=object)
        return {"capacity": table[: len(self.names)], "later_capacity": table[len(self.names) :]}

    def issues(self, routings: Sequence[Rows]) -> Iterator[Issue]:
        """Of the `tables`."""
        if self._calendar:
            self._calendar.warn_of_strangers([*self.names, *self._other_names()])
        yield from self._lacking_on_first_day(routings)
        yield from self._lacking_later()
        for stated in self._stated.values():
            yield from self._strangers(stated)

    def _lacking_on_first_day(self, routings: Sequence[Rows]) -> Iterator[Issue]:
        day = self._days[0]
        stated, options = self._stated[day], self._options
        lacking = options[options["machine"].isin(self._lacking.get(day, ()))].drop_duplicates(
            "machine"
        )
        known = [*stated.shifts, *(sorted(self._calendar.names) if self._calendar else ())]
        idle = [name for name in known if name not in self._routed]
        hints = suggestions(lacking["machine"], idle or known)
        places = [rows.sheet.file for rows in stated.files[:1]] or [f"capacity/{day}.csv"]
        places += [f"{self._calendar.rows.sheet.file} for {day}"] if self._calendar else []
        for machine, source, row, group in lacking[
            ["machine", "source", "row", "group"]
        ].to_numpy():
            subject = f"{quoted(machine)}, of group {quoted(group)}," if group else quoted(machine)
            no_group = "" if group else " and is no group with machines in it"
            advice = hints[machine] or "; add its capacity row, with 0 minutes if it is down"
            message = f"{subject} has no row in {' or '.join(places)}{no_group}{advice}"
            kind = "machine without capacity" if stated.files else MISSING_DAY
            yield routings[source].sheet.issue(row, "machine", message, kind)

    def _lacking_later(self) -> Iterator[Issue]:
        """One fault for all the days that lack the same machines."""
        reported = set(self._lacking.get(self._days[0], ()))
        alike: dict[tuple[bool, tuple[str, ...]], list[date]] = defaultdict(list)
        for day, machines in self._lacking.items():
            if new := tuple(machine for machine in machines if machine not in reported):
                alike[bool(self._stated[day].files), new].append(day)
        for (has_file, new), (day, *others) in alike.items():
            more = (
                f", nor on {counted(len(others), 'more day')} up to {others[-1]}" if others else ""
            )
            add = "its row, with 0 minutes if it is down" if has_file else "the file"
            message = (
                f"there is no capacity for {listed(new)} on {day}{more}; add {add}, give the usual "
                "week in calendar.csv, or plan fewer days"
            )
            file = self._stated[day].files[0].sheet.file if has_file else f"capacity/{day}.csv"
            yield Issue(
                "error", file, message, kind="machine without capacity" if has_file else MISSING_DAY
            )

    def _strangers(self, stated: StatedDay) -> Iterator[Issue]:
        """An exception under a wrong name would leave the machine its usual time."""
        known = self._calendar.names | self._machines.names if self._calendar else set()
        known |= {*self._machines.like.values(), *self._resources}
        strangers = {
            machine: (rows, row)
            for machine, (rows, row) in stated.first_rows.items()
            if machine not in self._routed
            and (rows is not stated.files[0] or self._leans_on_calendar(stated))
            and machine not in known
        }
        hints = suggestions(strangers, self._routed)
        for machine, (rows, row) in strangers.items():
            message = f"changes nothing: no routing uses {quoted(machine)}{hints[machine]}"
            yield rows.sheet.issue(row, "machine", message, "unknown machine", "warning")

    def _leans_on_calendar(self, stated: StatedDay) -> bool:
        return self._calendar is not None and not stated.shifts.keys() >= self._routed.keys()

    def _other_names(self) -> set[str]:
        return {*self._machines.every_name(), *self._resources}


def _scaled(shift: Shift, factor: Fraction) -> Shift:
    return shift._replace(minutes=exact(Fraction(shift.minutes or 0) * factor))
