"""The DuckDB database of runs. A run is made durable first, and then published."""

from pmd.store.inputs import input_hash, table_hashes
from pmd.store.json_values import json_row
from pmd.store.layout import planning_lock
from pmd.store.reading.diff import Diff, diff_runs, last_change
from pmd.store.reading.history import StoredPlan, load_inputs, previous_plan, resolve_run
from pmd.store.reading.reader import NoPlans, open_reader
from pmd.store.writing.publish import publish_pending
from pmd.store.writing.save import Receipt, save_failure, save_run, save_runs

__all__ = [
    "Diff",
    "NoPlans",
    "Receipt",
    "StoredPlan",
    "diff_runs",
    "input_hash",
    "json_row",
    "last_change",
    "load_inputs",
    "open_reader",
    "planning_lock",
    "previous_plan",
    "publish_pending",
    "resolve_run",
    "save_failure",
    "save_run",
    "save_runs",
    "table_hashes",
]
