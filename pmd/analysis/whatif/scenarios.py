"""What-if scenarios, as written on the command line or in a file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

from pmd.analysis.whatif.days import FORMS, Days, parse_date, parse_days
from pmd.domain.errors import InputError, Issue
from pmd.ingest.values.clock import clock_text, seconds_of_day
from pmd.settings.file import read_toml

Kind: TypeAlias = Literal["capacity", "material", "order", "shift", "down", "add"]
Priority: TypeAlias = int | Literal["first"] | None

FLOOR_KINDS = ("shift", "down", "add")
"""Those that need a timetable."""
_KINDS: tuple[Kind, ...] = get_args(Kind)
_AMOUNT = re.compile(r"[+-]?([0-9]{1,12}(\.[0-9]{0,6})?|\.[0-9]{1,6})")
_UNITS = re.compile(r"\+?0*[1-9][0-9]{0,11}")
_FORMS = {
    "capacity": "MACHINE=+MINUTES, MACHINE=-MINUTES or MACHINE=MINUTES, as in Press=+90",
    "material": "NAME=+AMOUNT, NAME=-AMOUNT or NAME=AMOUNT, as in Wire=+250.5",
    "order": "PRODUCT=UNITS, with a whole number above 0, as in Harness=40",
    "shift": "MACHINE=START-END, as in Press=14:00-22:00",
    "down": "MACHINE=START-END, as in Press=10:00-14:00",
    "add": "NAME=COUNT, with a whole number above 0, as in Press=1",
}
_COUNTED = ("order", "add")
_ORDER_KEYS = ("order_priority", "order_due", "order_margin")


class Change(NamedTuple):
    kind: Kind
    name: str
    amount: Decimal
    is_relative: bool
    days: Days | None = None
    hours: tuple[int, int] | None = None
    """A start and an end, in seconds from 00:00, in place of the amount."""

    def __str__(self) -> str:
        when = f"@{self.days.text}" if self.days else ""
        if self.hours:
            return f"{self.kind} {self.name}={'-'.join(map(clock_text, self.hours))}{when}"
        return f"{self.kind} {self.name}={self.amount:{'+' * self.is_relative}f}{when}"


@dataclass(frozen=True)
class Scenario:
    name: str
    changes: tuple[Change, ...]
    priority: Priority = None
    """Of its orders, as are `due` and `margin`."""
    due: date | None = None
    margin: Decimal | None = None
    file: str = ""

    def changes_to(self, kind: Kind) -> list[Change]:
        return [change for change in self.changes if change.kind == kind]

    def fault(self, message: str) -> Issue:
        place = f"scenario {self.name!r}: " if self.file else ""
        return Issue("error", self.file, place + message, kind="bad scenario")


def scenario_from_options(**options: object) -> Scenario:
    """The command line's changes, under the keys of a file, and named after themselves."""
    scenario = _scenario("", {key: x for key, x in options.items() if x is not None}, file="")
    name = ", ".join(map(str, scenario.changes))
    return replace(scenario, name=f"{name}, due {scenario.due}" if scenario.due else name)


def parse_order(text: str) -> tuple[str, int]:
    [change] = scenario_from_options(order=text).changes
    return change.name, int(change.amount)


def read_scenarios(path: Path) -> list[Scenario]:
    """One scenario for each table of a TOML file. Raises InputError with every fault."""
    if not path.is_file():
        raise InputError([Issue("error", str(path), "there is no such file")])
    scenarios: list[Scenario] = []
    faults: list[Issue] = []
    for name, table in read_toml(path).items():
        try:
            scenarios.append(_scenario(name, table, path.name))
        except InputError as error:
            faults += error.issues
    if not scenarios and not faults:
        faults.append(Issue("error", path.name, "there is no scenario; begin each with [NAME]"))
    if faults:
        raise InputError(faults)
    return scenarios


def _scenario(name: str, table: Any, file: str) -> Scenario:
    if faults := list(_faults(table)):
        raise InputError(map(Scenario(name, (), file=file).fault, faults))
    changes = [_change(kind, text) for kind in _KINDS for text in _texts(table, kind)]
    priority, due, margin = map(table.get, _ORDER_KEYS)
    return Scenario(
        name,
        tuple(filter(None, changes)),
        priority if priority in (None, "first") else int(str(priority)),
        parse_date(str(due)),
        None if margin is None else Decimal(str(margin)),
        file,
    )


def _faults(table: Any) -> Iterator[str]:
    if not isinstance(table, dict):
        yield "a scenario is a table; begin it with [NAME]"
        return
    keys = [*_KINDS, *_ORDER_KEYS]
    for key in table:
        if key not in keys:
            yield f"unknown key {key}; the keys are {', '.join(keys)}"
    for kind in _KINDS:
        for text in _texts(table, kind):
            if not isinstance(text, str) or _change(kind, text) is None:
                is_dated = kind not in _COUNTED and "@" in str(text)
                when = f", then @ and days such as {FORMS}" * is_dated
                yield f"{kind} {text!r} is not text of the form {_FORMS[kind]}{when}"
    priority, due, margin = map(table.get, _ORDER_KEYS)
    if due is not None and not parse_date(str(due)):
        yield f"the order's due date {str(due)!r} is not a day; write YYYY-MM-DD"
    if margin is not None and not _AMOUNT.fullmatch(str(margin)):
        yield f"the order's margin {margin!r} is not a number such as 12.50"
    if priority is not None and not re.fullmatch("first|-?[0-9]{1,9}", str(priority)):
        yield f"the order's priority {priority!r} is neither a whole number nor first"
    elif (given := [key for key in _ORDER_KEYS if key in table]) and not table.get("order"):
        yield f"there is an {given[0].replace('_', ' ')}, but no order"
    elif table.keys() <= set(keys) and not any(_texts(table, kind) for kind in _KINDS):
        yield "nothing is changed; give a capacity, a material or an order, or a shift, down or add"


def _texts(table: dict[str, Any], kind: Kind) -> list[Any]:
    texts = table.get(kind, [])
    return texts if isinstance(texts, list) else [texts]


def _change(kind: Kind, text: str) -> Change | None:
    # The last sign, because a name may contain one too.
    name, _, rest = (piece.strip() for piece in text.rpartition("="))
    amount, at, when = (piece.strip() for piece in rest.partition("@"))
    days = parse_days(when) if kind not in _COUNTED else None
    if not name or (at and days is None):
        return None
    if kind in ("shift", "down"):
        start, _, end = (piece.strip() for piece in amount.partition("-"))
        first, last = seconds_of_day(start), seconds_of_day(end)
        if isinstance(first, int) and isinstance(last, int):
            return Change(kind, name, Decimal(0), False, days, (first, last))
        return None
    if not (_UNITS if kind in _COUNTED else _AMOUNT).fullmatch(amount):
        return None
    return Change(kind, name, Decimal(amount), kind not in _COUNTED and amount[0] in "+-", days)
