"""The rows of a run or a failure, and the receipt for them."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from datetime import UTC, date, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any, Literal, TypeAlias
from uuid import uuid4

import duckdb
import pandas as pd

from pmd.domain.errors import Issue, PmdError
from pmd.store.engine import UnusableDatabase, reason_of
from pmd.store.format import PLAN_TABLES
from pmd.store.inputs import combined_hash, input_tables, table_hashes
from pmd.store.json_values import json_row
from pmd.store.layout import Store
from pmd.store.run import Run, Trigger
from pmd.store.writing.blank import preparing_blank
from pmd.store.writing.publish import publish
from pmd.store.writing.spool import write_entry


@dataclass(frozen=True)
class Receipt:
    """Proof that a run is on disk."""

    run_id: str
    published: bool
    """If not, it waits beside the database for the next command or the service."""
    row: dict[str, Any]
    """Its row of `runs` or `failed_runs`, ready for JSON."""
    reason: str | None = None
    """Why it waits."""


Entry: TypeAlias = tuple[Mapping[str, Any], Mapping[str, pd.DataFrame]]
"""A run's row, and all its tables."""


def save_run(database: Path, run: Run) -> Receipt:
    return save_runs(database, [run])[0]


def save_runs(database: Path, runs: Iterable[Run]) -> list[Receipt]:
    """Each is a transaction of its own, but the database is opened only once."""
    return _save(database, list(map(_entry_of, runs)))


def _entry_of(run: Run) -> Entry:
    result, hashes = run.result, table_hashes(run.plant)
    row = {
        "run_id": run.run_id,
        "plan_date": result.plan_date,
        "created_at": run.created_at.astimezone(UTC).replace(tzinfo=None),
        "trigger": run.trigger,
        "cause": run.cause,
        "previous_run_id": run.previous_run_id,
        "solver": result.solver,
        "seed": int(result.seed),
        "throughput": float(result.throughput),
        "bound": float(result.bound),
        "gap": float(result.gap),
        "stop_reason": result.stop_reason,
        "solve_seconds": float(result.solve_seconds),
        "input_hash": combined_hash(run.plant, hashes),
        "pmd_version": version("pmd"),
        "days": int(result.days),
        "value": float(result.value),
        "book": float(result.book),
    }
    tables = {
        "runs": pd.DataFrame([row]),
        **{name: getattr(result, name) for name in PLAN_TABLES},
        "frontier": pd.DataFrame() if run.frontier is None else run.frontier,
        **input_tables(run.plant, run.settings, hashes),
    }
    return row, tables


def save_failure(
    database: Path,
    *,
    plan_date: date | None,
    trigger: Trigger,
    status: Literal["refused", "failed"],
    message: str,
    issues: Iterable[Issue] = (),
    cause: str | None = None,
) -> Receipt:
    """Record a run that ended without a plan. The plans are untouched."""
    row = {
        "run_id": uuid4().hex[:12],
        "plan_date": plan_date,
        "created_at": datetime.now(UTC).replace(tzinfo=None),
        "trigger": trigger,
        "cause": cause,
        "status": status,
        "message": message,
    }
    tables = {
        "failed_runs": pd.DataFrame([row]),
        "failed_run_issues": pd.DataFrame(map(asdict, issues)),
    }
    return _save(database, [(row, tables)])[0]


def _save(database: Path, entries: list[Entry]) -> list[Receipt]:
    store = Store.at(database)
    try:
        with store.locked("write"):
            with preparing_blank(store):
                files = [write_entry(store, row["run_id"], tables) for row, tables in entries]
            try:
                reason = publish(store)
            except UnusableDatabase:
                for file in files:
                    file.unlink()
                raise
            waiting = [file.exists() for file in files]
    except (UnusableDatabase, duckdb.Error, OSError) as error:
        raise PmdError(f"Cannot store the run in {database}: {reason_of(error)}.") from error
    return [
        Receipt(row["run_id"], not waits, json_row(row), reason if waits else None)
        for (row, _), waits in zip(entries, waiting, strict=True)
    ]
