"""Which order lines are new, shipped, slipped or pulled in from one plan to another."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, TypeAlias

from pmd.store.engine import Connection, fetch_dicts

Row: TypeAlias = dict[str, Any]

LABELS = ("slipped", "pulled in", "new", "changed", "removed", "shipped")
"""In the order in which they are listed."""

_LINES = """
    SELECT
        order_id, line, product, customer, due, ordered, planned, margin, complete_on, status,
        limited_by, limit_name
    FROM promises WHERE run_id = ?
    ORDER BY due, try_cast(line AS DOUBLE), line
"""
_SHIPMENTS = "SELECT order_id, line, product, day, units FROM schedule_shipments WHERE run_id = ?"
_ABSENT: Row = {"ordered": 0, "planned": 0, "margin": 0, "complete_on": None}


@dataclass(frozen=True)
class SharedDays:
    """What two plans can be compared on. `first` is after `last` if they share no day."""

    first: date
    last: date
    has_rolled: bool
    """The second plan starts on a later day, so some of the first is past."""

    @classmethod
    def of(cls, before: Row, after: Row) -> "SharedDays":
        starts = before["plan_date"], after["plan_date"]
        ends = [run["plan_date"] + timedelta(run["days"] - 1) for run in (before, after)]
        return cls(max(starts), min(ends), starts[1] > starts[0])


def line_changes(connection: Connection, before: Row, after: Row) -> list[Row]:
    """For two rows of `runs`. Within a label, the largest shift or change in margin is first."""
    days = SharedDays.of(before, after)
    pairs = _matched(*(_lines(connection, run["run_id"]) for run in (before, after)))
    changes = [_change(label, *pair) for pair in pairs if (label := _label(*pair, days))]
    return sorted(
        changes,
        key=lambda row: (
            LABELS.index(row["label"]),
            -abs(row["margin_change"]),
            -abs(row["days_moved"] or 0),
            row["order_id"],
        ),
    )


def _lines(connection: Connection, run_id: str) -> list[Row]:
    shipments: dict[tuple[str, ...], Counter[date]] = defaultdict(Counter)
    for *key, day, units in connection.execute(_SHIPMENTS, [run_id]).fetchall():
        shipments[tuple(key)][day] += units
    return [
        line | {"shipments": shipments[line["order_id"], line["line"], line["product"]]}
        for line in fetch_dicts(connection, _LINES, run_id)
    ]


def _matched(before: list[Row], after: list[Row]) -> Iterator[tuple[Row, Row]]:
    """Line numbers can shift between exports, so they only decide between lines otherwise alike."""
    for more in (("due", "ordered", "line"), ("due", "ordered"), ("due",), ()):
        columns = ("order_id", "product", *more)
        waiting, unmatched = defaultdict(list), []
        for line in before:
            waiting[tuple(map(line.get, columns))].append(line)
        for line in after:
            if alike := waiting.get(tuple(map(line.get, columns))):
                yield alike.pop(0), line
            else:
                unmatched.append(line)
        before, after = [line for alike in waiting.values() for line in alike], unmatched
    yield from ((line, _ABSENT) for line in before)
    yield from ((_ABSENT, line) for line in after)


def _label(old: Row, new: Row, days: SharedDays) -> str | None:
    if old is _ABSENT:
        return "new"
    past = sum(units for day, units in old["shipments"].items() if day < days.first)
    delivered = min(past, max(old["ordered"] - new["ordered"], 0)) if days.has_rolled else 0
    if new is _ABSENT:
        return "shipped" if delivered else "removed"
    if lead := _lead(old, new, delivered, days):
        return "pulled in" if lead > 0 else "slipped"
    terms = old["ordered"] - delivered, old["due"], old["margin"]
    if terms != (new["ordered"], new["due"], new["margin"]):
        return "changed"
    return "shipped" if delivered else None


def _lead(old: Row, new: Row, delivered: int, days: SharedDays) -> int:
    """How many units the new plan is ahead, on the last shared day on which the two differ."""
    if days.has_rolled and new["due"] and new["due"] > days.last:
        # Shipping ahead on a horizon's last day moves with that day, and breaks no promise.
        return -int(old["status"] == "on time" and new["status"] in ("late", "unfinished"))
    most = min(old["ordered"], new["ordered"] + delivered)  # Units that both plans were asked for.
    was, now, lead = 0, delivered, 0
    for day in sorted(old["shipments"].keys() | new["shipments"].keys()):
        if day > days.last:
            break
        was, now = was + old["shipments"][day], now + new["shipments"][day]
        if day >= days.first or was > now:
            lead = min(now, most) - min(was, most) or lead
    return lead


def _change(label: str, old: Row, new: Row) -> Row:
    known = old if new is _ABSENT else new
    was, now = old["complete_on"], new["complete_on"]
    return {
        "label": label,
        **{name: known[name] for name in ("order_id", "line", "product", "customer", "due")},
        "ordered_before": old["ordered"],
        "ordered_after": new["ordered"],
        "planned_before": old["planned"],
        "planned_after": new["planned"],
        "complete_before": was,
        "complete_after": now,
        "days_moved": (now - was).days if was and now else None,
        "margin_change": round(new["planned"] * new["margin"] - old["planned"] * old["margin"], 6),
        "limited_by": new.get("limited_by"),
        "limit_name": new.get("limit_name"),
    }
