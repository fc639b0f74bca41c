"""What changed from one plan to another, and which earlier plan to compare with."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from pmd.store.engine import Connection, fetch_dicts
from pmd.store.reading.history import resolve_run
from pmd.store.reading.line_changes import Row, SharedDays, line_changes
from pmd.store.reading.moves import moved_operations
from pmd.store.run import TRIALS

_LOTS = """
    SELECT *, lots_after - lots_before AS change
    FROM (
        SELECT
            day, item, step, machine,
            sum(if(run_id = $1, lots, 0))::BIGINT AS lots_before,
            sum(if(run_id = $2, lots, 0))::BIGINT AS lots_after
        FROM schedule_lots
        WHERE run_id IN ($1, $2) AND day BETWEEN $3 AND $4
        GROUP BY day, item, step, machine
    )
    WHERE lots_before <> lots_after
    ORDER BY day, item, try_cast(step AS DOUBLE), step, change, machine
"""

_EARLIER_PLANS = """
    SELECT run_id, plan_date FROM runs
    WHERE NOT list_contains($1, "trigger") AND (plan_date, created_at, run_id) < ($2, $3, $4)
    ORDER BY plan_date DESC, created_at DESC, run_id DESC
"""

_CHECKSUM = """
    SELECT
        (SELECT sum(hash(order_id, product, due, ordered, margin)) FROM promises WHERE run_id = $1),
        (SELECT sum(hash(order_id, product, day, units)) FROM schedule_shipments WHERE run_id = $1),
        (SELECT sum(hash(day, item, step, machine, lots)) FROM schedule_lots WHERE run_id = $1)
"""


@dataclass(frozen=True, eq=False)
class Diff:
    before: Row
    """The earlier plan's row of `runs`."""
    after: Row
    lines: list[Row]
    """Those that differ: label, order_id, line, product, customer, due, ordered_before and _after,
    planned_before and _after, complete_before and _after, days_moved, margin_change, limited_by,
    limit_name"""
    lots: list[Row]
    """Where they differ on a day that both plans cover: day, item, step, machine, lots_before,
    lots_after, change"""
    repeats: int = 0
    """The runs up to `after` that changed nothing, and were passed over."""
    operations: list[Row] | None = None
    """If both are timetables, those that changed machine or day: work_order, item, step,
    machine_before and _after, starts_before and _after, why"""

    @property
    def shares_days(self) -> bool:
        days = SharedDays.of(self.before, self.after)
        return days.first <= days.last

    @property
    def value_change(self) -> float:
        return float(round(self.after["value"] - self.before["value"], 6))

    @property
    def lines_by_label(self) -> Counter[str]:
        return Counter(line["label"] for line in self.lines)

    @property
    def lots_added(self) -> int:
        return sum(max(change, 0) for change in self._change_by_step.values())

    @property
    def lots_removed(self) -> int:
        return sum(max(-change, 0) for change in self._change_by_step.values())

    @property
    def lots_moved(self) -> int:
        """Lots that pass the same step on another machine or day."""
        return int(sum(max(lot["change"], 0) for lot in self.lots)) - self.lots_added

    @cached_property
    def _change_by_step(self) -> Counter[tuple[str, str]]:
        changes: Counter[tuple[str, str]] = Counter()
        for lot in self.lots:
            changes[lot["item"], lot["step"]] += lot["change"]
        return changes


def diff_runs(connection: Connection, before: str, after: str, repeats: int = 0) -> Diff:
    old, new = (_run(connection, resolve_run(connection, name)) for name in (before, after))
    days = SharedDays.of(old, new)
    lots = fetch_dicts(connection, _LOTS, old["run_id"], new["run_id"], days.first, days.last)
    runs = old["run_id"], new["run_id"]
    timed = "SELECT DISTINCT run_id FROM operations WHERE run_id IN (?, ?)"
    are_timed = len(fetch_dicts(connection, timed, *runs)) == len(set(runs))
    operations = moved_operations(connection, *runs) if are_timed else None
    return Diff(old, new, line_changes(connection, old, new), lots, repeats, operations)


def last_change(connection: Connection, run_id: str) -> Diff | None:
    """A run against the last plan that differs from it: of its own day, else of the day before.

    A trial is compared with the plan that it started from. None if there is no earlier plan.
    """
    run = _run(connection, run_id)
    if run["trigger"] in TRIALS and run["previous_run_id"]:
        started_from = "SELECT run_id FROM runs WHERE run_id = ?"
        if fetch_dicts(connection, started_from, run["previous_run_id"]):
            return diff_runs(connection, run["previous_run_id"], run_id)
    place = run["plan_date"], run["created_at"], run_id
    earlier = connection.execute(_EARLIER_PLANS, [TRIALS, *place]).fetchall()
    checksum = _checksum(connection, run_id)
    for repeats, (other, day) in enumerate(earlier):
        if day != run["plan_date"] or _checksum(connection, other) != checksum:
            return diff_runs(connection, other, run_id, repeats)
    return diff_runs(connection, earlier[0][0], run_id) if earlier else None


def _checksum(connection: Connection, run_id: str) -> object:
    return connection.execute(_CHECKSUM, [run_id]).fetchone()


def _run(connection: Connection, run_id: str) -> Row:
    return fetch_dicts(connection, "FROM runs WHERE run_id = ?", run_id)[0]
