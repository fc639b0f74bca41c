"""Storing a run, and reading each view, with a year of factory runs in the database."""

import time
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from uuid import uuid4

import duckdb

from benchmarks.plants import make
from benchmarks.speed.measurement import Measurement
from pmd.planning.pipeline import PlanRequest, run_direct
from pmd.store import open_reader, save_run
from pmd.store.format import PLAN_TABLES
from pmd.store.run import Run

DAYS, RUNS_A_DAY = 365, 3  # A nightly plan and two replans.


def measure(scratch: Path) -> list[Measurement]:
    return [*_year_of_days(scratch), *_weeks(scratch)]


def _weeks(scratch: Path) -> list[Measurement]:
    folder = scratch / "factory-weeks"
    make("factory-weeks", 1, folder)
    request = PlanRequest(folder, overrides={"solver": {"name": "swarm", "time_limit": 5}})
    run, database = run_direct(request).run, request.database_path
    first = _seconds(partial(_store_again, scratch / "new.duckdb", run))
    again = _seconds(partial(_store_again, database, run))
    return [
        Measurement("Store factory-weeks in a new database", first, "s", "under 2 s"),
        Measurement("Store factory-weeks again", again, "s", "under 2 s"),
        _slowest_view(database),
    ]


def _year_of_days(scratch: Path) -> list[Measurement]:
    folder = scratch / "factory"
    make("factory", 1, folder)
    # Fixed work: a time limit on a busy machine could leave a plan with few lots to store.
    request = PlanRequest(folder, overrides={"solver": {"name": "swarm", "iterations": 2}})
    run, database = run_direct(request).run, request.database_path
    _fill_year(database)

    alone = _seconds(partial(_store_again, database, run))
    with duckdb.connect(database, read_only=True):
        beside_reader = _seconds(partial(_store_again, database, run))
    size = database.stat().st_size / 1e6
    return [
        Measurement(f"Database of {DAYS * RUNS_A_DAY:,} factory runs", size, "MB", ""),
        Measurement("Store a run", alone, "s", "under 2 s"),
        Measurement("Store a run beside a read-only client", beside_reader, "s", "under 2 s"),
        _slowest_view(database),
    ]


def _slowest_view(database: Path) -> Measurement:
    with open_reader(database) as connection:
        names = connection.execute("SELECT view_name FROM duckdb_views() WHERE NOT internal")
        views = [name for (name,) in names.fetchall()]
    seconds = {view: _seconds(partial(_read, database, view)) for view in views}
    slowest = max(views, key=seconds.__getitem__)
    name = f"Slowest of its {len(views)} views ({slowest})"
    return Measurement(name, seconds[slowest], "s", "under 1 s")


def _fill_year(database: Path) -> None:
    """Repeat the one run over the past year, each copy with an order book of its own."""
    with duckdb.connect(database) as connection:
        connection.execute("SET enable_progress_bar = false")
        connection.execute(
            f"""
            CREATE TEMP TABLE copies AS
            SELECT
                left(md5(range::VARCHAR), 12) AS copy_id,
                ({DAYS} - range // {RUNS_A_DAY})::INTEGER AS days_ago,
                to_hours(range % {RUNS_A_DAY}) AS later
            FROM range({DAYS * RUNS_A_DAY});
            """
        )
        own_id, own_orders = "copy_id AS run_id", "order_id || '-' || days_ago AS order_id"
        own_hash = "md5(copy_id) AS orders_hash"
        changes = dict.fromkeys(PLAN_TABLES, own_id) | {
            "runs": f"{own_id}, plan_date - days_ago AS plan_date, "
            "created_at - to_days(days_ago) + later AS created_at",
            "plan_orders": f"{own_id}, {own_orders}",
            "order_limits": f"{own_id}, {own_orders}",
            "promises": f"{own_id}, {own_orders}",
            "run_inputs": f"{own_id}, {own_hash}",
            "input_orders": f"{own_hash}, {own_orders}",
        }
        for table, change in changes.items():
            connection.execute(
                f"INSERT INTO {table} SELECT original.* REPLACE ({change}) "
                f"FROM copies, {table} AS original ORDER BY days_ago DESC, later, original.rowid"
            )


def _store_again(database: Path, run: Run) -> None:
    orders = run.plant.orders
    plant = replace(run.plant, orders=orders.assign(order_id=orders["order_id"] + uuid4().hex[:4]))
    again = replace(run, plant=plant, run_id=uuid4().hex[:12], created_at=datetime.now(UTC))
    receipt = save_run(database, again)
    if not receipt.published:
        raise RuntimeError(f"The run was not published: {receipt.reason}")


def _read(database: Path, view: str) -> None:
    """From opening the database to holding every row."""
    with open_reader(database) as connection:
        connection.execute(f"FROM {view}").fetchall()


def _seconds(action: Callable[[], None]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start
