"""The demo plants of several weeks: their folders, with the files that hold dates.

Dates count working days from the first one that is not past, so a plant is about as busy
whichever weekday it starts on.
"""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from itertools import count, islice
from pathlib import Path
from typing import NamedTuple

from pmd.data import demo_files

_WEEK = 5  # working days


class _Line(NamedTuple):
    workday: int
    customer: str
    product: str
    quantity: int
    priority: int | None = None
    delivered: int = 0


_EVERY_WEEK = (
    _Line(0, "Alderbrook Vans", "headlamp-harness", 100),
    _Line(0, "Alderbrook Vans", "tail-lamp-harness", 100),
    _Line(1, "Fenwick Tractors", "battery-cable-set", 60),
    _Line(1, "Fenwick Tractors", "dashboard-harness", 20),
    _Line(2, "Marlow Coachworks", "door-harness", 80),
    _Line(2, "Saltwick Boatworks", "sensor-loom", 90),
    _Line(3, "Alderbrook Vans", "headlamp-harness", 100),
    _Line(3, "Alderbrook Vans", "tail-lamp-harness", 80),
    _Line(4, "Marlow Coachworks", "door-harness", 70),
    _Line(4, "Marlow Coachworks", "dashboard-harness", 30),
    _Line(4, "Hartfell Trailers", "trailer-harness", 50),
)
_ONCE = (
    _Line(-2, "Marlow Coachworks", "door-harness", 90, delivered=50),
    _Line(1, "Redgate Ambulances", "dashboard-harness", 15, priority=1),
    _Line(3, "Oxbow Caravans", "trailer-harness", 220),
    _Line(4, "Saltwick Boatworks", "battery-cable-set", 40),
    _Line(8, "Kestrel Lifts", "battery-cable-set", 120),
)
_AFTER_THE_HORIZON = (_Line(2, "Kestrel Lifts", "door-harness", 60),)
_RECEIPTS = (
    (1, "connector-12-way", 400),
    (2, "thick-wire", 2000),
    (3, "battery-cable", 100),
    (4, "sealed-connector", 400),
)
_ON_THE_CLOCK = {
    "jobshop": (
        _Line(1, "Kestrel Lifts", "bracket", 60),
        _Line(2, "Saltwick Boatworks", "flange", 80),
        _Line(2, "Fenwick Tractors", "housing", 16),
        _Line(3, "Hartfell Trailers", "gear", 40),
        _Line(3, "Saltwick Boatworks", "pump-drive", 10),
        _Line(4, "Hartfell Trailers", "shaft", 30),
        _Line(4, "Kestrel Lifts", "gearbox", 12),
    ),
    "changeovers": (
        _Line(0, "Marlow Dairies", "tub-blue", 1000),
        _Line(1, "Marlow Dairies", "crate-white", 1200),
        _Line(1, "Marlow Dairies", "lid-white", 2400),
        _Line(2, "Oxbow Nurseries", "tub-black", 3000),
        _Line(2, "Oxbow Nurseries", "lid-black", 3000),
        _Line(3, "Saltwick Fisheries", "crate-blue", 2000),
        _Line(3, "Saltwick Fisheries", "lid-blue", 2000),
        _Line(4, "Marlow Dairies", "tub-white", 4000),
        _Line(4, "Oxbow Nurseries", "crate-black", 1500),
    ),
}
"""Each week's orders of the plants that get a timetable."""
_SERVICED = {"jobshop": "mill-2", "changeovers": "press-3"}
_HORIZON = """\
[horizon]
days = {days}
# late_percent_per_day = 2 # of a unit's margin, for each day that it is late

"""


def dated_demo_files(today: date, weeks: int) -> dict[Path, bytes]:
    calendar = [
        ("*", "Mon-Fri", 8),
        ("moulder", "Mon-Fri", 6),
        ("press-2", _workday(today, 3), 0),
    ]
    receipts = [
        (item, _workday(today, workday), quantity, f"PO-{number}")
        for number, (workday, item, quantity) in enumerate(_RECEIPTS, 7301)
    ]
    lines = [*_ONCE, *_weekly(_EVERY_WEEK, weeks), *_later(_AFTER_THE_HORIZON, weeks)]
    return demo_files("demo_weeks") | {
        Path("calendar.csv"): _csv("machine,day,hours", calendar),
        Path("receipts.csv"): _csv("item,date,quantity,reference", receipts),
        **_book(today, weeks, lines),
    }


def timetable_demo_files(name: str, today: date, weeks: int) -> dict[Path, bytes]:
    day = _workday(today, 2)
    downtime = [(_SERVICED[name], f"{day} 06:00", f"{day} 10:00", "service")]
    return demo_files(f"demo_{name}") | {
        Path("downtime.csv"): _csv("machine,from,to,reason", downtime),
        **_book(today, weeks, _weekly(_ON_THE_CLOCK[name], weeks)),
    }


def _book(today: date, weeks: int, lines: list[_Line]) -> dict[Path, bytes]:
    columns = "order_id,customer,product,quantity,delivered,priority,due"
    return {
        Path("orders", f"{today}.csv"): _csv(columns, _orders(today, lines)),
        Path("pmd.toml"): _settings(7 * weeks).encode(),
    }


def _weekly(lines: Iterable[_Line], weeks: int) -> list[_Line]:
    return [line for week in range(weeks) for line in _later(lines, week)]


def _orders(today: date, lines: list[_Line]) -> Iterator[tuple[object, ...]]:
    """A customer's lines of one day are one order."""
    numbers: dict[tuple[int, str], int] = {}
    for line in sorted(lines, key=lambda line: (line.workday, line.customer)):
        number = numbers.setdefault((line.workday, line.customer), 2101 + len(numbers))
        amounts = line.quantity, line.delivered, line.priority or ""
        yield f"SO-{number}", line.customer, line.product, *amounts, _workday(today, line.workday)


def _later(lines: Iterable[_Line], weeks: int) -> list[_Line]:
    return [line._replace(workday=line.workday + weeks * _WEEK) for line in lines]


def _workday(today: date, number: int) -> date:
    offsets, skipped = (count(), number) if number >= 0 else (count(-1, -1), -number - 1)
    days = (today + timedelta(offset) for offset in offsets)
    return next(islice((day for day in days if day.weekday() < _WEEK), skipped, None))


def _csv(header: str, rows: Iterable[Iterable[object]]) -> bytes:
    return "".join(f"{row}\n" for row in (header, *(",".join(map(str, x)) for x in rows))).encode()


def _settings(days: int) -> str:
    """The one-day demo's, with a horizon in place of what is for the paper's algorithms."""
    text = demo_files()[Path("pmd.toml")].decode()
    introduction, *sections = text.replace("\r\n", "\n").split("\n\n")
    kept = "\n\n".join(section for section in sections if not section.startswith("[paper]"))
    return f"{introduction}\n\n{_HORIZON.format(days=days)}{kept}"
