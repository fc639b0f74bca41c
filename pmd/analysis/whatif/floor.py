"""A timetable's plant with other shifts, downtime, machines, tools or people."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

import pandas as pd

from pmd.analysis.new_lines import unknown_name
from pmd.analysis.whatif.scenarios import FLOOR_KINDS, Change
from pmd.analysis.whatif.supply import days_of, with_capacity
from pmd.domain.open_time import DAY_SECONDS, Spans, daily_capacity, spans_by_name, without
from pmd.domain.plant import Plant
from pmd.ingest.messages import quoted
from pmd.ingest.tables.timetable.shifts import USUAL_START, shift_table

_MOST_NEW_MACHINES = 50


def with_floor(plant: Plant, changes: Sequence[Change]) -> tuple[Plant, list[str]]:
    """The changed plant, and the faults. What is added has the other changes of its group."""
    minutes = [change for change in changes if change.kind == "capacity"]
    own = [change for change in changes if change.kind in FLOOR_KINDS]
    if not plant.timetable:
        plant, faults = with_capacity(plant, minutes)
        return plant, faults + [f"{change} needs a timetable; add --timetable" for change in own]
    faults = []
    for change in sorted(own, key=lambda change: change.kind != "add"):
        members = members_by_name(plant)
        if change.name not in members:
            faults.append(unknown_name("machine or resource", change.name, members))
        elif change.kind == "add":
            plant = _with_more(plant, change, members[change.name][0], faults)
        else:
            spans = list(_spans_of(plant, change, members[change.name], faults))
            change_plant = with_shifts if change.kind == "shift" else _with_downtime
            plant = change_plant(plant, spans)
    if minutes:
        plant = _with_minutes(daily_capacity(plant), minutes, faults)
    return (daily_capacity(plant) if own or minutes else plant), faults


def members_by_name(plant: Plant) -> dict[str, list[str]]:
    """The machines or the resource that each name stands for."""
    members = {name: [name] for name in (*plant.capacity["machine"], *plant.resources["resource"])}
    machines = plant.machines[plant.machines["machine"].isin(members)]
    for column in machines.columns.intersection(["like", "group"]):
        for name, named in machines.groupby(column)["machine"]:
            members.setdefault(str(name), list(named.unique()))
    return members


def with_shifts(plant: Plant, added: Sequence[tuple[str, int, int]]) -> Plant:
    """Each is a name, a start and an end. What is open already stays as it is."""
    shifts = spans_by_name(plant.shifts, plant.day)
    for name, start, end in added:
        new = without([(start, min(end, plant.days * DAY_SECONDS))], shifts[name])
        shifts[name] = sorted([*shifts[name], *new])
    return _with_spans(plant, shifts)


def _with_spans(plant: Plant, shifts: dict[str, Spans]) -> Plant:
    return replace(plant, shifts=shift_table(shifts, plant.day).astype(plant.shifts.dtypes))


def _spans_of(
    plant: Plant, change: Change, names: list[str], faults: list[str]
) -> Iterator[tuple[str, int, int]]:
    """With no days named, a shift is added on working days, and downtime is on the first day."""
    assert change.hours
    start, end = change.hours
    days = [(day - plant.day).days for day in days_of(plant, change, faults)]
    shifts = spans_by_name(plant.shifts, plant.day)
    for name in names:
        usual = {opens // DAY_SECONDS for opens, _ in shifts[name]} or set(days)
        for day in days if change.days else sorted(usual) if change.kind == "shift" else [0]:
            midnight = day * DAY_SECONDS
            yield name, midnight + start, midnight + end + DAY_SECONDS * (end <= start)


def _with_downtime(plant: Plant, added: Sequence[tuple[str, int, int]]) -> Plant:
    spans: dict[str, Spans] = {}
    for name, start, end in added:
        spans.setdefault(name, []).append((start, end))
    rows = shift_table(spans, plant.day).assign(reason="what-if")
    return replace(plant, downtime=_appended(plant.downtime, rows))


def _with_minutes(plant: Plant, changes: Sequence[Change], faults: list[str]) -> Plant:
    """Minutes are added after a day's last shift, and taken from its end."""
    changed, found = with_capacity(plant, changes)
    faults += found
    shifts, downtime = (spans_by_name(x, plant.day) for x in (plant.shifts, plant.downtime))
    before, after = (pd.concat([x.capacity, x.later_capacity]) for x in (plant, changed))
    rows = zip(before["machine"], before["minutes"], after["minutes"], strict=True)
    for number, (name, old, new) in enumerate(rows):
        midnight = number // len(plant.capacity) * DAY_SECONDS
        day_end, left = midnight + DAY_SECONDS, round(60 * (float(new) - float(old)))
        if left < 0:
            other_times = [(0, midnight), (day_end, plant.days * DAY_SECONDS), *downtime[name]]
            for start, end in reversed(without(shifts[name], other_times)):
                shifts[name] = without(shifts[name], [(max(start, end + left), end)])
                left = min(0, left + end - start)
        elif left:
            ends = [end for _, end in shifts[name] if midnight < end <= day_end]
            last = max(ends, default=midnight + USUAL_START)
            taken = [*shifts[name], *downtime[name]]
            later, earlier = (without([x], taken) for x in ((last, day_end), (midnight, last)))
            for start, end in (*later, *reversed(earlier)):
                if length := min(left, end - start):
                    first = start if start >= last else end - length
                    shifts[name] = sorted([*shifts[name], (first, first + length)])
                    left -= length
            if left:
                faults.append(f"{quoted(name)} would work more minutes than a day has; see --add")
                break
    return _with_spans(plant, shifts)


def _with_more(plant: Plant, change: Change, first: str, faults: list[str]) -> Plant:
    resources = plant.resources
    if (is_named := resources["resource"] == first).any():
        counts = resources["count"].where(~is_named, resources["count"] + int(change.amount))
        return replace(plant, resources=resources.assign(count=counts))
    if change.amount > _MOST_NEW_MACHINES:
        faults.append(f"{change} adds more than the limit of {_MOST_NEW_MACHINES} machines")
        return plant
    for _ in range(int(change.amount)):
        taken = members_by_name(plant)
        name = next(x for n in count(1) if (x := f"{change.name} (new {n})") not in taken)
        plant = _with_copy(plant, first, name)
    return plant


def _with_copy(plant: Plant, machine: str, name: str) -> Plant:
    """It has the machine's steps, shifts, changeovers and needs, but none of its downtime."""

    def copied(table: pd.DataFrame, column: str = "machine") -> pd.DataFrame:
        rows = table[table[column] == machine].assign(**{column: name})
        return _appended(table, rows.drop(columns="set_up_for", errors="ignore"))

    return replace(
        plant,
        routings=copied(plant.routings),
        machines=copied(plant.machines),
        capacity=copied(plant.capacity),
        changeovers=copied(plant.changeovers),
        needs=copied(plant.needs),
        shifts=copied(plant.shifts, "name").sort_values(["name", "starts_at"], ignore_index=True),
    )


def _appended(table: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    return pd.concat([table, rows], ignore_index=True).astype(table.dtypes)
