"""machines.csv: each machine's groups, and what it adds to the times of the steps that it runs."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import pandas as pd

from pmd.ingest.messages import listed, quoted
from pmd.ingest.sheets.rows import Rows
from pmd.ingest.tables.in_force import inactive
from pmd.ingest.tables.times import plus, setup_minutes
from pmd.ingest.values.exact import Amount, exact

EVERY_MACHINE = "*"
_MOST_LIKE_MACHINES = 1000


class Machines:
    """In a timetable, like machines are NAME#1, NAME#2 and so on, and NAME means them all."""

    def __init__(self, rows: Rows | None, is_timetable: bool = False) -> None:
        self._rows = rows
        self.names: set[str] = set()
        self.groups: dict[str, list[str]] = {}
        self.inactive: set[str] = set()
        self.counts: dict[str, int] = {}
        """By the name as written, if above 1."""
        self.like: dict[str, str] = {}
        self._copies: dict[str, list[str]] = {}
        self._efficiency: dict[str, Amount] = {}
        self._setup: dict[str, Amount] = {}
        self._setup_efficiency: dict[str, Amount] = {}
        self._set_up_for: dict[str, str] = {}
        self.parallel_jobs: dict[str, Amount] = {}
        """In a timetable these are counts, and else they make the machine as many times faster."""
        if rows is not None:
            self.names = set(rows.values["machine"].dropna())
            self._read_counts(rows, is_timetable)
            self._read(rows)

    def _read_counts(self, rows: Rows, is_timetable: bool) -> None:
        for row, count in rows.records("count"):
            if count and count > _MOST_LIKE_MACHINES:
                message = f"is beyond the limit of {_MOST_LIKE_MACHINES:,} like machines"
                rows.fault(row, "count", message, "too many machines")
        counts = _by_machine(rows, "count", rows.column("count"), 1)
        self.parallel_jobs = _by_machine(rows, "parallel_jobs", rows.column("parallel_jobs"), 1)
        if is_timetable:
            counts = {name: n for name, n in self.parallel_jobs.items() if n == int(n)} | counts
        if self.parallel_jobs:
            effect = "like machines" if is_timetable else "as many times the speed"
            rows.notes.append(f"{rows.header('parallel_jobs')} gives {effect}, in the same hours")
        self.counts = {name: min(int(n), _MOST_LIKE_MACHINES) for name, n in counts.items()}
        self.like = _by_machine(rows, "like", rows.column("like"), None)
        for name, count in self.counts.items() if is_timetable else ():
            self.like |= {f"{name}#{number}": name for number in range(1, count + 1)}
        for machine, name in self.like.items():
            self._copies.setdefault(name, []).append(machine)
        for row, machine in rows.records("machine"):
            if self.like.get(machine) in self.counts:
                message = f"{quoted(self.like[machine])} has a count, which makes this machine too"
                rows.fault(row, "machine", message + "; remove one of the two", "duplicate key")

    def copies(self, name: str) -> list[str]:
        return self._copies.get(name, [name])

    def members(self, name: str) -> list[str]:
        """The machines that a routing means by this name."""
        return self.groups[name] if name in self.groups else self.copies(name)

    def every_name(self) -> set[str]:
        return {*self.names, *self.groups, *self.like, *self._copies}

    def table(self) -> pd.DataFrame:
        records = [
            (machine, group, self._set_up_for.get(name), self.like.get(machine))
            for _, name, group in (self._rows.records("machine", "group") if self._rows else ())
            for machine in self.copies(name)
        ]
        table = pd.DataFrame(
            records, columns=["machine", "group", "set_up_for", "like"], dtype=object
        )
        return table.dropna(subset=["group", "set_up_for", "like"], how="all")

    def _read(self, rows: Rows) -> None:
        for _, machine, group in rows.records("machine", "group"):
            if group is not None:
                self.groups.setdefault(group, []).extend(self.copies(machine) if machine else [])
        out_of_use = rows.values["machine"][inactive(rows)].dropna()
        self.inactive = {machine for name in out_of_use for machine in self.copies(name)}
        self._set_up_for = _by_machine(rows, "set_up_for", rows.column("set_up_for"), None)
        self._efficiency = _by_machine(rows, "efficiency", rows.column("efficiency"), 100)
        self._setup_efficiency = _by_machine(
            rows, "setup_efficiency", rows.column("setup_efficiency"), 100
        )
        self._setup = _by_machine(rows, "setup_minutes", setup_minutes(rows), 0)
        if self.inactive:
            rows.notes.append(f"not active, so with no time: {listed(sorted(self.inactive))}")
        if self._efficiency:
            rows.notes.append(f"run times are divided by {rows.header('efficiency')}")
        if self._setup:
            rows.notes.append("a machine's setup is added to that of each step")

    def times(
        self, machine: str, minutes: Amount | None, setup: Amount | None
    ) -> tuple[Amount | None, Amount | None]:
        """A step's minutes for a lot and for its setup, on this machine."""
        machine = machine if machine in self.names else self.like.get(machine, machine)
        if minutes and machine in self._efficiency:
            minutes = exact(Fraction(minutes) * 100 / Fraction(self._efficiency[machine]))
        if minutes and machine in self.parallel_jobs and machine not in self.counts:
            minutes = exact(Fraction(minutes) / Fraction(self.parallel_jobs[machine]))
        if setup and machine in self._setup_efficiency:
            setup = exact(Fraction(setup) * 100 / Fraction(self._setup_efficiency[machine]))
        return minutes, plus(setup, self._setup.get(machine))

    def warn_of_second_efficiency(self, rows: Rows) -> None:
        """`rows` is a capacity file or the calendar."""
        if self._efficiency and rows.column("efficiency").fillna(100).ne(100).any():
            message = (
                "counts on top of the efficiency in the list of machines; if the two are the same, "
                + rows.sheet.how_to_ignore("efficiency")
            )
            rows.warn(rows.sheet.header_row, "efficiency", message, "two efficiencies")

    def check_group_names(self, with_capacity: Iterable[str]) -> None:
        names = self.names.union(with_capacity)
        for group, members in self.groups.items():
            if self._rows and group in names and members != self.copies(group):
                message = (
                    f"{quoted(group)} is the name of a machine too, here or in the capacity file, "
                    "so a routing could mean either; rename one. Groups have no capacity row of "
                    "their own"
                )
                groups = self._rows.values["group"]
                row = groups.index[groups == group][0]
                self._rows.fault(row, "group", message, "group named like a machine")


def _by_machine(rows: Rows, column: str, figures: pd.Series, neutral: object) -> dict[str, Any]:
    """A machine has a row for each of its groups."""
    found: dict[str, Any] = {}
    for (row, machine), figure in zip(rows.records("machine"), figures, strict=True):
        if figure is not None and found.setdefault(machine, figure) != figure:
            message = f"{quoted(machine)} has another value in an earlier row; give it only one"
            rows.fault(row, column, message, "rows disagree")
    return {machine: figure for machine, figure in found.items() if figure != neutral}
