"""The names by which a row may mean machines and resources."""

from collections.abc import Collection, Iterable

from pmd.ingest.messages import quoted, suggestions
from pmd.ingest.sheets.rows import Rows, by_row
from pmd.ingest.tables.machines import EVERY_MACHINE, Machines


class MachineNames:
    def __init__(self, machines: Machines, with_capacity: Iterable[str], others: set[str]) -> None:
        """`others` are known, but have no time in this plan."""
        self._machines = machines
        self.in_use = dict.fromkeys(with_capacity)
        self.known = {*self.in_use, *machines.every_name(), *others, EVERY_MACHINE}

    def meant(self, name: str) -> list[str]:
        """The machines in use that go by this name."""
        machines = self.in_use if name == EVERY_MACHINE else self._machines.members(name)
        return [machine for machine in machines if machine in self.in_use]

    def check(self, rows: Rows, resources: Collection[str] = ()) -> None:
        what = "machine, group or resource" if resources else "machine or group"
        advice = "; correct the name, or list it in machines.csv"
        check_among(rows, "machine", {*self.known, *resources}, f"is no {what}", advice)


def check_among(rows: Rows, column: str, known: Collection[str], fault: str, advice: str) -> None:
    names = rows.column(column).dropna()
    unknown = names[~names.isin(known)]
    hints = suggestions(unknown.unique(), known)
    for row, name in by_row(unknown):
        message = f"{quoted(name)} {fault}{hints[name] or advice}"
        rows.fault(row, column, message, f"unknown {column}")
