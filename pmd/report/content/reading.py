"""All that a report says of one run, read from the database."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pmd.report.content.table import Row, Table, read_tables
from pmd.store import Diff, last_change, open_reader, resolve_run
from pmd.store.engine import Connection, fetch_dicts, literal
from pmd.store.inputs import read_inputs
from pmd.store.reading.history import rows_of
from pmd.store.run import TRIALS

_MOST_CHANGED_LOTS = 2000  # As sections/changes.toml says.

_LATER_FAILURE = """
    SELECT failed.* FROM failed_runs AS failed, final_runs AS this
    WHERE this.run_id = $1 AND failed.created_at > this.created_at
        AND coalesce(failed.plan_date >= this.plan_date, true)
        AND NOT list_contains($2, failed."trigger")
        AND NOT EXISTS (
            FROM final_runs AS mended
            WHERE mended.plan_date = failed.plan_date AND mended.created_at > failed.created_at
        )
    ORDER BY failed.created_at DESC
    LIMIT 1
"""

# The run's own frontier, else the newest one of the same day and input.
_FRONTIER = """
    CREATE TEMP TABLE reported_frontier AS
    SELECT * REPLACE (chosen AND run_id = $1 AS chosen) FROM frontier
    WHERE run_id = (
        SELECT run_id FROM runs
        WHERE input_hash = $2 AND run_id IN (SELECT run_id FROM frontier)
        ORDER BY run_id = $1 DESC, created_at DESC
        LIMIT 1
    )
"""

_TOTALS = """
    daily_summary JOIN (SELECT * EXCLUDE (lines) FROM daily_promises) USING (run_id, plan_date)
"""
_TREND = f"CREATE TEMP TABLE trend AS FROM {_TOTALS} WHERE plan_date <= ?"


@dataclass(frozen=True, eq=False)
class Report:
    run: Row
    """Its row of `runs`."""
    totals: Row
    """The same columns as `daily_summary` and `daily_promises`."""
    tables: dict[str, Table]
    changes: Diff | None
    """None where there is no earlier plan."""
    final_run_id: str | None
    """The final plan of the run's day."""
    later_failure: Row | None
    """A run that should have brought a newer plan, from `failed_runs`."""
    out_of_date: Sequence[str]
    """Why the plan no longer fits the input, as the service sees it."""
    timetable: dict[str, Any] | None = None
    """What its Gantt chart draws."""

    @property
    def is_trial(self) -> bool:
        return self.run["trigger"] in TRIALS


def read_report(database: Path, run_id: str | None, out_of_date: Sequence[str] = ()) -> Report:
    with open_reader(database) as connection:
        run_id = resolve_run(connection, run_id)
        [run] = fetch_dicts(connection, "FROM runs WHERE run_id = ?", run_id)
        final = _first(connection, "FROM final_runs WHERE plan_date = ?", run["plan_date"])
        failure = _first(connection, _LATER_FAILURE, run_id, TRIALS)
        changes = last_change(connection, run_id)
        connection.execute(_FRONTIER, [run_id, run["input_hash"]])
        connection.execute(_TREND, [run["plan_date"]])
        timetable = _timetable(connection, run_id)
        _point_views_at(connection, run_id)
        return Report(
            run=run,
            totals=fetch_dicts(connection, f"FROM {_TOTALS}")[0],
            tables=read_tables(
                connection,
                run["days"],
                _tables_of(changes) if changes else {},
                is_timetable=bool(timetable),
            ),
            changes=changes,
            final_run_id=final["run_id"] if final else None,
            later_failure=failure,
            out_of_date=out_of_date,
            timetable=timetable,
        )


def _timetable(connection: Connection, run_id: str) -> dict[str, Any] | None:
    if not _first(connection, "FROM operations WHERE run_id = ? LIMIT 1", run_id):
        return None
    from pmd.report.content.timetable import DRAWN, names_only, timetable_data  # It loads pandera.

    tables = {name: rows_of(connection, name, run_id)[columns] for name, columns in DRAWN.items()}
    plant, settings = read_inputs(connection, run_id)
    return timetable_data(names_only(plant), tables, settings.horizon.frozen_hours)


def _tables_of(changes: Diff) -> dict[str, list[Row]]:
    lots = changes.lots[:_MOST_CHANGED_LOTS]
    if changes.after["days"] == 1:
        lots = [lot | {"day": None} for lot in lots]
    return {"changed_orders": changes.lines, "changed_lots": lots}


def _point_views_at(connection: Connection, run_id: str) -> None:
    """Every view builds on final_runs, which a temporary view hides for this connection only."""
    connection.execute(f"CREATE TEMP VIEW final_runs AS FROM runs WHERE run_id = {literal(run_id)}")


def _first(connection: Connection, query: str, *parameters: object) -> Row | None:
    return next(iter(fetch_dicts(connection, query, *parameters)), None)
