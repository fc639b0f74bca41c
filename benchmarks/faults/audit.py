"""Checks the database as any client would see it: with DuckDB alone, on a copy of its files."""

import shutil
from collections.abc import Collection
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from benchmarks.faults.plant import DAYS, MARGIN, MINUTES_A_DAY, Plant
from benchmarks.faults.rig import Broken

_TABLES = """
    SELECT table_name, list('"' || column_name || '"' ORDER BY column_index)
    FROM duckdb_columns() JOIN duckdb_tables() USING (table_oid, table_name)
    GROUP BY ALL HAVING bool_or(column_name = 'run_id')
"""
# Each plan of this plant ships all that it read, from as many lots, within each day's minutes.
_TORN = f"""
    SELECT run_id FROM runs AS run,
        (SELECT sum(ordered) AS units FROM promises WHERE run_id = run.run_id)
    WHERE plan_date = ? AND (
        days = {DAYS} AND value = {MARGIN} * units
        AND units = (SELECT sum(units) FROM schedule_shipments WHERE run_id = run.run_id)
        AND 3 * units = (SELECT sum(lots) FROM schedule_lots WHERE run_id = run.run_id)
        AND {MINUTES_A_DAY} >= (
            SELECT max(load_minutes) FROM schedule_load WHERE run_id = run.run_id)
        AND EXISTS (FROM run_inputs WHERE run_id = run.run_id)
    ) IS NOT TRUE
"""


class Audit:
    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._rows: dict[tuple[str, str], set[tuple[object, ...]]] = {}
        """By table and list of columns: each run's id, count of rows and their checksum."""
        self._runs: set[str] = set()

    @property
    def runs_seen(self) -> int:
        return len(self._runs)

    def restart(self) -> None:
        """For a database that has been swapped for another, whose runs must now last."""
        self._rows.clear()
        with duckdb.connect(self._plant.database, read_only=True) as connection:
            self._require_earlier_runs(connection)

    def check(self, announced: Collection[str]) -> None:
        """`announced` has the plans that the webhook has heard of."""
        database = self._plant.database
        with TemporaryDirectory() as scratch:
            for file in database.parent.glob(f"{database.name}*"):
                if file.is_file():
                    shutil.copy(file, scratch)
            with duckdb.connect(Path(scratch, database.name)) as connection:
                stored = self._require_earlier_runs(connection)
                if lost := set(announced) - stored:
                    raise Broken(f"The plans {sorted(lost)} were announced, and are not stored.")
                if torn := connection.execute(_TORN, [self._plant.day]).fetchall():
                    raise Broken(f"The runs {torn} are torn or wrong.")
                latest = "SELECT order_id, planned FROM latest_promises"
                if (planned := dict(connection.execute(latest).fetchall())) != self._plant.orders:
                    raise Broken(f"The latest plan ships {planned}, not {self._plant.orders}.")

    def _require_earlier_runs(self, connection: duckdb.DuckDBPyConnection) -> set[str]:
        for table, columns in connection.execute(_TABLES).fetchall():
            self._rows.setdefault((table, ", ".join(columns)), set())
        for (table, columns), before in self._rows.items():
            query = f"SELECT run_id, count(*), sum(hash({columns})) FROM {table} GROUP BY ALL"
            now = set(connection.execute(query).fetchall())
            if changed := before - now:
                raise Broken(f"Rows of {table} were lost or changed: {changed}.")
            before |= now
        query = "SELECT run_id FROM runs UNION ALL SELECT run_id FROM failed_runs"
        stored = {run_id for (run_id,) in connection.execute(query).fetchall()}
        self._runs |= stored
        return stored
