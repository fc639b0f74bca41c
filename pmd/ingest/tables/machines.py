"""machines.csv: each machine's groups, and what it adds to the times of the steps that it runs."""

from collections.abc import Iterable
from fractions import Fraction

import pandas as pd

from pmd.ingest.messages import listed, quoted
from pmd.ingest.sheets.rows import Rows
from pmd.ingest.tables.in_force import inactive
from pmd.ingest.tables.times import plus, setup_minutes
from pmd.ingest.values.exact import Amount, exact


class Machines:
    def __init__(self, rows: Rows | None) -> None:
        self._rows = rows
        self.names: set[str] = set()
        self.groups: dict[str, list[str]] = {}
        self.inactive: set[str] = set()
        self._efficiency: dict[str, Amount] = {}
        self._setup: dict[str, Amount] = {}
        if rows is not None:
            self._read(rows)

    def _read(self, rows: Rows) -> None:
        for _, machine, group in rows.records("machine", "group"):
            if group is not None:
                self.groups.setdefault(group, []).extend([machine] if machine is not None else [])
        self.names = set(rows.values["machine"].dropna())
        self.inactive = set(rows.values["machine"][inactive(rows)].dropna())
        self._efficiency = _by_machine(rows, "efficiency", rows.column("efficiency"), 100)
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
        if minutes and machine in self._efficiency:
            minutes = exact(Fraction(minutes) * 100 / Fraction(self._efficiency[machine]))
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
            if self._rows and group in names and members != [group]:
                message = (
                    f"{quoted(group)} is the name of a machine too, here or in the capacity file, "
                    "so a routing could mean either; rename one. Groups have no capacity row of "
                    "their own"
                )
                groups = self._rows.values["group"]
                row = groups.index[groups == group][0]
                self._rows.fault(row, "group", message, "group named like a machine")


def _by_machine(rows: Rows, column: str, figures: pd.Series, neutral: int) -> dict[str, Amount]:
    """A machine has a row for each of its groups."""
    found: dict[str, Amount] = {}
    for (row, machine), figure in zip(rows.records("machine"), figures, strict=True):
        if figure is not None and found.setdefault(machine, figure) != figure:
            message = f"{quoted(machine)} has another value in an earlier row; give it only one"
            rows.fault(row, column, message, "rows disagree")
    return {machine: figure for machine, figure in found.items() if figure != neutral}
