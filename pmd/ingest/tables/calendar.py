"""calendar.csv: the machines' usual week, and its exceptions."""

import re
from collections import defaultdict
from collections.abc import Collection
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

import pandas as pd

from pmd.ingest.formats.cells import Broken, Cell
from pmd.ingest.messages import quoted, suggestions
from pmd.ingest.sheets.rows import Rows, by_row, date_column
from pmd.ingest.tables.machines import EVERY_MACHINE, Machines
from pmd.ingest.tables.working_time import Shift, Shifts, minutes_in_all, report_overlap, shifts_in
from pmd.ingest.values.numbers import AMBIGUOUS
from pmd.ingest.values.weekdays import weekdays
from pmd.settings import Settings

_When = date | int  # A weekday is its number.
_Ranks = tuple[tuple[str, ...], ...]

_RANGE = re.compile(
    r"(.{6,}?)(?: +(?:-|to|until|through|bis) +| *(?:\.\.+|[–—~至]) *)(.{6,})"
    r"|(\d{4}-\d\d-\d\d)[-/](\d{4}-\d\d-\d\d)|([\d./]{6,10})-([\d./]{6,10})",
    re.IGNORECASE,
)
# The first date leaves out what it shares with the last, as in 3-4 March 2026.
_SHORT_RANGES = (
    (r"(\d\d?)\.? ?[-–] ?(\d\d?)([. ]+\w+[., ]+\d{4})", r"\1\3..\2\3"),
    (r"([a-z]+ )(\d\d?) ?[-–] ?(\d\d?)(,? \d{4})", r"\1\2\4..\1\3\4"),
)
_LONGEST_RANGE = 3660


class _Entry(NamedTuple):
    shift: Shift
    span: frozenset[_When]


class Calendar:
    def __init__(
        self,
        rows: Rows,
        machines: Machines,
        resources: Collection[str],
        day: date,
        settings: Settings,
    ) -> None:
        self.rows = rows
        self.names = set(rows.values["machine"].dropna())
        self._like, self._resources = machines.like, resources
        self._groups_of: dict[str, list[str]] = defaultdict(list)
        for group, members in machines.groups.items():
            for machine in members:
                self._groups_of[machine].append(group)
        self._entries: dict[tuple[str, _When], dict[object, _Entry]] = defaultdict(dict)
        figures = zip(
            rows.column("shift"), self._spans(day, settings), shifts_in(rows), strict=True
        )
        for label, span, shift in figures:
            if shift.owner is not None and span and shift.minutes is not None:
                # Shifts with clock times all count, so each has a key of its own.
                self._add(label if shift.start is None else shift.row, _Entry(shift, span))
        self._shifts = {
            key: tuple(entry.shift for entry in entries.values())
            for key, entries in self._entries.items()
        }
        self._with_a_week = {name for name, when in self._shifts if isinstance(when, int)}
        self._ranks: dict[str, _Ranks] = {}
        self._found: dict[tuple[_Ranks, date], Shifts | None] = {}
        for shifts in set(self._shifts.values()):
            _check_overlaps(shifts)
        if any(len(shifts) > 1 for shifts in self._shifts.values()):
            rows.notes.append("a day's shifts add up")

    def shifts(self, name: str, day: date) -> Shifts | None:
        """None if the calendar does not cover the name. Dates alone do not make a week."""
        if name not in self._ranks:
            ranks = [
                [name],
                [self._like.get(name, name)],
                self._groups_of.get(name, []),
                [EVERY_MACHINE],
            ]
            self._ranks[name] = tuple(
                owners
                for names in (ranks[:1] if name in self._resources else ranks)
                if (owners := tuple(owner for owner in names if owner in self.names))
            )
        key = (self._ranks[name], day)
        if key not in self._found:  # Most machines go by the same rows.
            self._found[key] = self._look_up(name, *key)
        return self._found[key]

    def _look_up(self, machine: str, ranks: _Ranks, day: date) -> Shifts | None:
        for names in ranks:
            if found := [self._shifts[name, day] for name in names if (name, day) in self._shifts]:
                return self._agreed(machine, found)
        weekday = day.weekday()
        for names in ranks:
            weekly = [self._shifts.get((name, weekday)) for name in names]
            if found := [shifts for shifts in weekly if shifts]:
                return self._agreed(machine, found)
        return () if any(self._with_a_week.intersection(names) for names in ranks) else None

    def warn_of_strangers(self, known: Collection[str]) -> None:
        strangers = self.rows.values["machine"].dropna().drop_duplicates()
        strangers = strangers[~strangers.isin([*known, EVERY_MACHINE])]
        hints = suggestions(strangers, known)
        for row, name in by_row(strangers):
            if hints[name] or EVERY_MACHINE in self.names or self._groups_of or self._resources:
                message = f"changes nothing: no routing uses {quoted(name)}{hints[name]}"
                self.rows.warn(row, "machine", message, "unknown machine")

    def _spans(self, day: date, settings: Settings) -> list[frozenset[_When] | None]:
        cells = self.rows.values["day"]
        weeks = {cell: weekdays(str(cell)) for cell in cells.dropna().unique()}
        ends = {cell: _ends(cell) for cell, week in weeks.items() if not week}
        written = pd.Series([end for pair in ends.values() for end in pair], dtype=object)
        dates = date_column(written, day, settings)

        def span(cell: Cell) -> frozenset[_When] | Broken:
            if week := weeks[cell]:
                return week
            first, last = map(dates.value, ends[cell])
            for found in (first, last):
                if isinstance(found, Broken) and found.kind == AMBIGUOUS:
                    return found
            if not isinstance(first, date) or not isinstance(last, date):
                forms = "Mon, Mon-Fri, 2026-03-02 or 2026-03-02..2026-03-06"
                return Broken(f"{quoted(cell)} is not a day; write {forms}")
            if not 0 <= (last - first).days < _LONGEST_RANGE:
                return Broken(f"{quoted(cell)} ends before it starts, or over ten years after")
            return frozenset(first + timedelta(n) for n in range((last - first).days + 1))

        return self.rows.convert("day", cells, span).tolist()

    def _add(self, label: object, entry: _Entry) -> None:
        name, row, warned = entry.shift.owner, entry.shift.row, False
        for when in entry.span:
            other = self._entries[name, when].setdefault(label, entry)
            if other is entry:
                continue
            message = (
                f"{quoted(name)} has one of these days in row "
                f"{self.rows.sheet.file_row(other.shift.row)} too"
            )
            if not (entry.span < other.span or other.span < entry.span):
                advice = "; add up their time in one row, or tell them apart in a shift column"
                self.rows.fault(row, "day", message + advice, "duplicate key")
                continue
            self._entries[name, when][label] = min(entry, other, key=lambda one: len(one.span))
            if not warned:
                advice = "; the row for fewer days counts. To add them up, use a shift column"
                self.rows.warn(row, "day", message + advice, "days overlap")
            warned = True

    def _agreed(self, machine: str, found: list[Shifts]) -> Shifts:
        def times(shifts: Shifts) -> object:
            clocked = {(shift.start, shift.minutes) for shift in shifts if shift.start is not None}
            return minutes_in_all(shifts), clocked

        for shifts in found[1:]:
            if times(shifts) != times(found[0]):
                message = (
                    f"{quoted(machine)} is in this group and in {quoted(found[0][0].owner)}, whose "
                    "times differ; give the machine a row of its own"
                )
                self.rows.fault(shifts[0].row, "machine", message, "groups disagree")
        return found[0]


def _ends(cell: Cell) -> list[Cell]:
    """The first and the last date of a range, or one date twice."""
    if not isinstance(cell, str):
        return [cell, cell]
    shortened = ((re.fullmatch(form, cell, re.IGNORECASE), whole) for form, whole in _SHORT_RANGES)
    found = _RANGE.fullmatch(next((x.expand(whole) for x, whole in shortened if x), cell))
    return [end for end in found.groups() if end] if found else [cell, cell]


def _check_overlaps(shifts: Shifts) -> None:
    clocked = [(shift.start, shift) for shift in shifts if shift.start is not None]
    for (start, earlier), (next_start, later) in pairwise(sorted(clocked, key=lambda one: one[0])):
        if next_start - start < (earlier.minutes or 0) * 60:
            report_overlap(earlier, later)
