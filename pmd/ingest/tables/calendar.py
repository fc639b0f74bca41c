"""calendar.csv: the machines' usual week, and its exceptions."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from typing import NamedTuple

from pmd.ingest.formats.cells import Broken, Cell
from pmd.ingest.messages import quoted, suggestions
from pmd.ingest.sheets.rows import Rows, by_row, date_column
from pmd.ingest.tables.machines import Machines
from pmd.ingest.tables.working_time import working_minutes
from pmd.ingest.values.exact import Amount, exact, total
from pmd.ingest.values.numbers import AMBIGUOUS
from pmd.ingest.values.weekdays import weekdays
from pmd.settings import Settings

EVERY_MACHINE = "*"

_When = date | int  # A weekday is its number.


class _Entry(NamedTuple):
    minutes: Amount
    row: int
    span: frozenset[_When]


class Calendar:
    def __init__(self, rows: Rows, machines: Machines, day: date, settings: Settings) -> None:
        self.rows = rows
        self._groups_of: dict[str, list[str]] = defaultdict(list)
        for group, members in machines.groups.items():
            for machine in members:
                self._groups_of[machine].append(group)
        self._shifts: dict[tuple[str, _When], dict[str | None, _Entry]] = defaultdict(dict)
        spans = self._spans(day, settings)
        figures = zip(rows.records("machine", "shift"), spans, working_minutes(rows), strict=True)
        for (row, name, shift), span, minutes in figures:
            if name is not None and span and minutes is not None:
                self._add(name, shift, _Entry(minutes, row, span))
        self._minutes = {
            key: total(entry.minutes for entry in shifts.values())
            for key, shifts in self._shifts.items()
        }
        self._with_a_week = {name for name, when in self._shifts if isinstance(when, int)}
        self.names = set(rows.values["machine"].dropna())
        if any(len(shifts) > 1 for shifts in self._shifts.values()):
            rows.notes.append("a day's shifts add up")

    def minutes(self, machine: str, day: date) -> Amount | None:
        """None if the calendar does not cover the machine. Dates alone do not make a week."""
        ranks = ([machine], self._groups_of.get(machine, []), [EVERY_MACHINE])
        for when in (day, day.weekday()):
            for names in ranks:
                if found := [(name, when) for name in names if (name, when) in self._minutes]:
                    self._check_agreement(machine, found)
                    return self._minutes[found[0]]
        return exact(0) if any(self._with_a_week.intersection(names) for names in ranks) else None

    def warn_of_strangers(self, known: Collection[str]) -> None:
        strangers = self.rows.values["machine"].dropna().drop_duplicates()
        strangers = strangers[~strangers.isin([*known, EVERY_MACHINE])]
        hints = suggestions(strangers, known)
        for row, name in by_row(strangers):
            if hints[name] or EVERY_MACHINE in self.names or self._groups_of:
                message = f"changes nothing: no routing uses {quoted(name)}{hints[name]}"
                self.rows.warn(row, "machine", message, "unknown machine")

    def _spans(self, day: date, settings: Settings) -> list[frozenset[_When] | None]:
        cells = self.rows.values["day"]
        weeks = {cell: weekdays(str(cell)) for cell in cells.dropna().unique()}
        dates = date_column(cells[[not weeks.get(cell) for cell in cells]], day, settings)

        def span(cell: Cell) -> frozenset[_When] | Broken:
            found = weeks[cell] or dates.value(cell)
            if isinstance(found, Broken) and found.kind == AMBIGUOUS:
                return found
            if isinstance(found, Broken) or found is None:
                return Broken(f"{quoted(cell)} is not a day; write Mon, Mon-Fri or 2026-03-02")
            return found if isinstance(found, frozenset) else frozenset([found])

        return self.rows.convert("day", cells, span).tolist()

    def _add(self, name: str, shift: str | None, entry: _Entry) -> None:
        warned = False
        for when in entry.span:
            other = self._shifts[name, when].setdefault(shift, entry)
            if other is entry:
                continue
            message = (
                f"{quoted(name)} has one of these days in row "
                f"{self.rows.sheet.file_row(other.row)} too"
            )
            if not (entry.span < other.span or other.span < entry.span):
                advice = "; add up their time in one row, or tell them apart in a shift column"
                self.rows.fault(entry.row, "day", message + advice, "duplicate key")
                continue
            self._shifts[name, when][shift] = min(entry, other, key=lambda one: len(one.span))
            if not warned:
                advice = "; the row for fewer days counts. To add them up, use a shift column"
                self.rows.warn(entry.row, "day", message + advice, "days overlap")
            warned = True

    def _check_agreement(self, machine: str, found: list[tuple[str, _When]]) -> None:
        for key in found[1:]:
            if self._minutes[key] != self._minutes[found[0]]:
                message = (
                    f"{quoted(machine)} is in this group and in {quoted(found[0][0])}, whose times "
                    "differ; give the machine a row of its own"
                )
                row = next(iter(self._shifts[key].values())).row
                self.rows.fault(row, "machine", message, "groups disagree")
