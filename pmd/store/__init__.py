"""The DuckDB database of runs. A run is made durable first, and then published."""

from pmd.store.diff import Diff, diff_runs
from pmd.store.history import StoredPlan, load_inputs, previous_plan, resolve_run
from pmd.store.inputs import input_hash
from pmd.store.layout import planning_lock
from pmd.store.publish import publish_pending
from pmd.store.reader import open_reader
from pmd.store.save import Receipt, save_failure, save_run, save_runs

__all__ = [
    "Diff",
    "Receipt",
    "StoredPlan",
    "diff_runs",
    "input_hash",
    "load_inputs",
    "open_reader",
    "planning_lock",
    "previous_plan",
    "publish_pending",
    "resolve_run",
    "save_failure",
    "save_run",
    "save_runs",
]
