"""Working times: a calendar's week, a work centre's own hours, and lists of holidays."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

from pmd.ingest.erp.master_data.fields import in_percent
from pmd.ingest.erp.master_data.output import Output
from pmd.ingest.erp.master_data.source import Record, Source
from pmd.ingest.formats.cells import Broken, Cell
from pmd.ingest.messages import listed
from pmd.ingest.values.clock import clock_text, seconds_of_day

_WEEKDAYS = dict(zip("0123456", ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"), strict=True))


def calendar_table(source: Source, machines: Source | None, last_day: date) -> Output:
    if source.has("holiday"):
        return _of_holidays(source, machines, last_day)
    if source.has("machine"):
        return own_hours_table(source)
    return _of_weeks(source, machines)


def _of_weeks(source: Source, machines: Source | None) -> Output:
    child = source.columns.child_of("weekday")
    output = Output("calendar", source, child)
    if not source.needs(("weekday",), ("start", "start_hours"), ("end", "end_hours")):
        return output
    for record in source.records if child else ():  # Elsewhere a Name is the row's own.
        record["calendar"] = record["calendar_name"]
    users = _users(source, machines)
    for record in source.kept((r for r in source.records if r["weekday"]), child):
        for machine in users[record["calendar"]]:
            day = _WEEKDAYS.get(record["weekday"], record["weekday"])
            output.add(record, machine=machine, day=day, **_times(record))
    return output


def _of_holidays(source: Source, machines: Source | None, last_day: date) -> Output:
    """The machines' export has the hours, which hold for each day that is no holiday."""
    output = Output("calendar", source, source.columns.child_of("holiday"))
    if not machines or not machines.has("start") or not machines.has("end"):
        message = "has no working hours; export the workstations with them, as machines.csv"
        source.fault(None, None, message, "missing column")
        return output
    users, holidays = _users(source, machines), source.kept(source.records, "holiday")
    hours = [r for r in machines.kept(machines.records, "hours") if r["start"] or r["end"]]
    for record in hours if holidays else ():
        output.add(holidays[0], machine=record["machine"], day="Mon-Sun", **_times(record))
    listed_for = {machine for record in holidays for machine in users[record["calendar"]]}
    if others := {r["machine"] for r in hours} - listed_for if "*" not in listed_for else None:
        message = f"has no holidays for {listed(sorted(others))}, which works on all seven days"
        source.warn(None, None, message)
    for record in {(r["calendar"], r["holiday"]): r for r in holidays if r["holiday"]}.values():
        for machine in users[record["calendar"]]:
            output.add(record, machine=machine, day=str(record["holiday"]), start=None, end=None)
    last = max((record["holiday"] for record in holidays if record["holiday"]), default=None)
    if last is None or (last_day - last).days >= 7:
        message = f"ends on {last}, so every later day is a working day, weekends included"
        source.warn(None, "holiday", message + "; export the list that follows it too")
    return output


def own_hours_table(source: Source) -> Output:
    """From work centres that have their hours, and no days."""
    child = source.columns.child_of("start")
    output = Output("calendar", source, child)
    if not source.needs(("start",), ("end",)):
        return output
    for record in source.kept((r for r in source.records if not child or r["start"]), child):
        pause = record["breaks"] and seconds_of_day(record["breaks"])
        if isinstance(pause, Broken):
            source.fault(record.row, "breaks", pause.message)
            continue
        output.add(
            record,
            machine=record["machine"],
            day="Mon-Fri",
            **_times(record),
            downtime_seconds=pause or None,
            efficiency=in_percent(record["utilization"]),
        )
    message = (
        "does not say on which days these hours hold, so Monday to Friday are taken for working "
        "days; put holidays in downtime.csv"
    )
    source.warn(None, None, message + ", or export the Holiday List as calendar.csv" * bool(child))
    return output


def downtime_table(source: Source, machines: Source | None) -> Output:
    """From a list that has the date in one column, and the times in others."""
    output = Output("downtime", source)
    if not source.needs(("machine", "calendar"), ("start",), ("end",)):
        return output
    users = None if source.has("machine") else _users(source, machines)
    for record in source.kept(source.records):
        times = _times(record)
        first, last = record["date"], record["valid_to"] or record["date"]
        period = {
            "from": _on(first, times["start"] or "00:00"),
            "to": _on(last, times["end"] or "24:00"),
        }
        for machine in [record["machine"]] if users is None else users[record["calendar"]]:
            output.add(record, machine=machine, **period, reason=record["reason"])
    return output


def _on(day: date | None, time: Cell) -> Cell:
    """A time may bring a date of its own."""
    seconds = seconds_of_day(time)
    return f"{day} {clock_text(seconds)}" if day and isinstance(seconds, int) else time


def _users(source: Source, machines: Source | None) -> dict[str | None, list[str]]:
    """By calendar. The only one that there is holds for every machine, unless one names another."""
    calendars = {record["calendar"] for record in source.records}
    users: dict[str | None, list[str]] = defaultdict(list)
    for record in machines.records if machines else ():
        if record["calendar"] and record["machine"] not in users[record["calendar"]]:
            users[record["calendar"]].append(record["machine"])
    if len(calendars) == 1 and (users.keys() <= calendars or None in calendars):
        return defaultdict(lambda: ["*"])
    if not users and calendars:
        message = (
            f"has the calendars {listed(sorted(map(str, calendars)))}; export the work centres "
            "with their calendar, as machines.csv, or only one calendar"
        )
        source.fault(None, "calendar", message)
    return users


def _times(record: Record) -> dict[str, Cell]:
    times = {}
    for field in ("start", "end"):
        cell = record[field]
        if (minutes := record[f"{field}_hours"]) is not None:
            cell = clock_text(60 * round(minutes))
        elif isinstance(cell, str | Decimal) and seconds_of_day(cell) == 24 * 3600 - 1:
            cell = "24:00"  # A system that has no such time ends its day a second sooner.
        times[field] = cell
    return times
