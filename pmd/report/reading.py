"""All that a report says of one run, read from the database."""

from dataclasses import dataclass
from pathlib import Path

from pmd.report.table import Row, Table, read_tables
from pmd.store import Diff, diff_runs, open_reader, resolve_run
from pmd.store.engine import Connection, fetch_dicts, literal

_TRIALS = ("whatif", "frontier")

# The plan that the run followed; else the one that it replaced; else the last planned day's.
_EARLIER_PLAN = """
    SELECT other.run_id FROM runs AS other, runs AS this
    WHERE this.run_id = $1 AND (
        other.run_id = this.previous_run_id
        OR (other.plan_date, other.created_at) < (this.plan_date, this.created_at)
            AND NOT list_contains($2, other."trigger")
    )
    ORDER BY other.run_id = this.previous_run_id DESC, other.plan_date DESC, other.created_at DESC
    LIMIT 1
"""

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

_TREND = "CREATE TEMP TABLE trend AS FROM daily_summary WHERE plan_date <= ?"


@dataclass(frozen=True, eq=False)
class Report:
    run: Row
    """Its row of `runs`."""
    totals: Row
    """The same columns as `daily_summary`."""
    tables: dict[str, Table]
    changes: Diff | None
    """None where there is no earlier plan."""
    final_run_id: str | None
    """The final plan of the run's day."""
    later_failure: Row | None
    """A run that should have brought a newer plan, from `failed_runs`."""

    @property
    def is_trial(self) -> bool:
        return self.run["trigger"] in _TRIALS


def read_report(database: Path, run_id: str | None) -> Report:
    with open_reader(database) as connection:
        run_id = resolve_run(connection, run_id)
        [run] = fetch_dicts(connection, "FROM runs WHERE run_id = ?", run_id)
        earlier = _first(connection, _EARLIER_PLAN, run_id, _TRIALS)
        final = _first(connection, "FROM final_runs WHERE plan_date = ?", run["plan_date"])
        failure = _first(connection, _LATER_FAILURE, run_id, _TRIALS)
        # A first plan is compared with itself, which leaves its tables of changes empty.
        changes = diff_runs(connection, (earlier or run)["run_id"], run_id)
        connection.register("changed_orders", changes.orders)
        # One day's lots say nothing about another's.
        same_day = changes.before["plan_date"] == run["plan_date"]
        connection.register("changed_lots", changes.lots if same_day else changes.lots[:0])
        connection.execute(_FRONTIER, [run_id, run["input_hash"]])
        connection.execute(_TREND, [run["plan_date"]])
        _point_views_at(connection, run_id)
        return Report(
            run=run,
            totals=fetch_dicts(connection, "FROM daily_summary")[0],
            tables=read_tables(connection),
            changes=changes if earlier else None,
            final_run_id=final["run_id"] if final else None,
            later_failure=failure,
        )


def _point_views_at(connection: Connection, run_id: str) -> None:
    """Every view builds on final_runs, which a temporary view hides for this connection only."""
    connection.execute(f"CREATE TEMP VIEW final_runs AS FROM runs WHERE run_id = {literal(run_id)}")


def _first(connection: Connection, query: str, *parameters: object) -> Row | None:
    return next(iter(fetch_dicts(connection, query, *parameters)), None)
