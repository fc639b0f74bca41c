"""Finding stored runs."""

import logging
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd
from pydantic import ValidationError

from pmd.domain.errors import PmdError
from pmd.domain.plant import Plant
from pmd.schemas.outputs import empty_table
from pmd.settings import Settings
from pmd.store.engine import Connection, fetch_dicts
from pmd.store.inputs import count_input_rows, read_inputs
from pmd.store.reading.reader import LockedOut, NoPlans, open_reader

_PLAN_TABLES = (
    "plan_orders",
    "plan_lots",
    "promises",
    "schedule_builds",
    "schedule_lots",
    "schedule_shipments",
    "work_orders",
    "operations",
)
_FINAL_PLAN = """
    SELECT run_id, plan_date, days, input_hash, throughput, value, bound, gap, stop_reason
    FROM final_runs
    WHERE plan_date = $1 OR ($2 AND plan_date < $1)
    ORDER BY plan_date DESC
    LIMIT 1
"""
_LAST_SERIAL = """
    SELECT coalesce(max(try_cast(work_order[len($1) + 1:] AS BIGINT)), 0) AS last_serial
    FROM work_orders
    WHERE starts_with(work_order, $1)
"""


@dataclass(frozen=True, eq=False)
class StoredPlan:
    """What a later run needs of an earlier one. The names are those of the database."""

    run_id: str
    plan_date: date
    days: int
    input_hash: str
    throughput: float
    value: float
    bound: float
    gap: float
    stop_reason: str
    settings: Settings | None
    """None if this release no longer accepts them."""
    input_rows: dict[str, int]
    """How many rows each table of its `Plant` had."""
    table_hashes: dict[str, str]
    """As `table_hashes` gave them for that plant."""
    plan_orders: pd.DataFrame
    plan_lots: pd.DataFrame
    promises: pd.DataFrame
    schedule_builds: pd.DataFrame
    schedule_lots: pd.DataFrame
    schedule_shipments: pd.DataFrame
    work_orders: pd.DataFrame = field(default_factory=lambda: empty_table("work_orders"))
    operations: pd.DataFrame = field(default_factory=lambda: empty_table("operations"))
    last_serial: int = 0
    """The highest in any work order's name that was given on the day asked for."""

    @property
    def policy(self) -> str | None:
        return self.settings.solver.policy if self.settings else None


def previous_plan(database: Path, day: date, *, or_earlier: bool = False) -> StoredPlan | None:
    """The day's newest plan, even if it still waits to be published.

    With `or_earlier`, a day that has none gets the final plan of the last day before it.
    """
    try:
        with open_reader(database) as connection:
            runs = fetch_dicts(connection, _FINAL_PLAN, day, or_earlier)
            return _stored_plan(connection, runs[0], day) if runs else None
    except LockedOut as error:
        logging.getLogger("pmd").warning("%s Until then, plans start afresh.", error)
        return None
    except NoPlans:
        return None


def _stored_plan(connection: Connection, run: dict[str, Any], day: date) -> StoredPlan:
    [inputs] = fetch_dicts(connection, "FROM run_inputs WHERE run_id = ?", run["run_id"])
    try:
        settings = Settings.model_validate_json(inputs["settings"])
    except ValidationError:
        settings = None
    tables = {name: rows_of(connection, name, run["run_id"]) for name in _PLAN_TABLES}
    fields: dict[str, Any] = (
        run | tables | fetch_dicts(connection, _LAST_SERIAL, f"PMD-{day:%y%m%d}-")[0]
    )
    return StoredPlan(
        **fields,
        settings=settings,
        table_hashes={key: it for key, it in inputs.items() if key.endswith("_hash") and it},
        input_rows=count_input_rows(connection, inputs),
    )


def resolve_run(connection: Connection, run_id: str | None, *, day: date | None = None) -> str:
    """The run whose identifier is or starts so; else the day's final plan; else the latest plan."""
    if run_id is not None and day:
        raise PmdError("Name a run or a day, not both.")
    if day:
        return _final_run(connection, day)
    if run_id is None:
        latest = connection.execute("SELECT run_id FROM latest_runs").fetchone()
        if latest is None:
            raise NoPlans("The database holds no plans; make one with `pmd plan` first.")
        return str(latest[0])
    query = "SELECT run_id FROM {} WHERE starts_with(run_id, $1) AND $1 <> ''"
    found = [run["run_id"] for run in fetch_dicts(connection, query.format("runs"), run_id)]
    if run_id in found:
        return run_id
    if len(found) == 1:
        return str(found[0])
    if found:
        raise PmdError(f"{len(found)} runs start with {run_id!r}; give more of the identifier.")
    if fetch_dicts(connection, query.format("failed_runs"), run_id):
        raise PmdError(f"Run {run_id!r} made no plan; the table failed_runs says why.")
    raise PmdError(f"There is no run {run_id!r}; the table runs lists them.")


def _final_run(connection: Connection, day: date) -> str:
    nearest = fetch_dicts(
        connection, "FROM final_runs ORDER BY plan_date > $1, abs(plan_date - $1) LIMIT 1", day
    )
    if nearest and nearest[0]["plan_date"] == day:
        return str(nearest[0]["run_id"])
    hint = f"; try {nearest[0]['plan_date']}" if nearest else ""
    raise NoPlans(f"No plan starts on {day}{hint}.")


def load_inputs(database: Path, run_id: str | None) -> tuple[Plant, Settings]:
    """The plant and settings of a run, to audit it or solve it again."""
    with open_reader(database) as connection:
        return read_inputs(connection, resolve_run(connection, run_id))


def rows_of(connection: Connection, table: str, run_id: str) -> pd.DataFrame:
    query = f"SELECT * EXCLUDE (run_id) FROM {table} WHERE run_id = ?"
    return connection.execute(query, [run_id]).df()
