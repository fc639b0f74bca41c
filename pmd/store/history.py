"""Finding stored runs."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

import pandas as pd

from pmd.domain.errors import PmdError
from pmd.domain.plant import Plant
from pmd.settings import Settings
from pmd.store.engine import Connection, fetch_dicts
from pmd.store.inputs import read_inputs
from pmd.store.reader import NoPlans, open_reader


@dataclass(frozen=True, eq=False)
class StoredPlan:
    run_id: str
    input_hash: str
    throughput: float
    plan_orders: pd.DataFrame
    plan_lots: pd.DataFrame


def previous_plan(database: Path, day: date) -> StoredPlan | None:
    """The day's newest plan, even if it still waits to be published."""
    query = "SELECT run_id, input_hash, throughput FROM final_runs WHERE plan_date = ?"
    try:
        with open_reader(database) as connection:
            runs = fetch_dicts(connection, query, day)
            if not runs:
                return None
            return StoredPlan(
                **runs[0],
                plan_orders=_rows_of(connection, "plan_orders", runs[0]["run_id"]),
                plan_lots=_rows_of(connection, "plan_lots", runs[0]["run_id"]),
            )
    except NoPlans:
        return None


def resolve_run(connection: Connection, run_id: str | None) -> str:
    """The run with this identifier, or the only one that starts so. None is the latest plan."""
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


def load_inputs(database: Path, run_id: str | None) -> tuple[Plant, Settings]:
    """The plant and settings of a run, to audit it or solve it again."""
    with open_reader(database) as connection:
        return read_inputs(connection, resolve_run(connection, run_id))


def _rows_of(connection: Connection, table: str, run_id: str) -> pd.DataFrame:
    query = f"SELECT * EXCLUDE (run_id) FROM {table} WHERE run_id = ?"
    return connection.execute(query, [run_id]).df()
