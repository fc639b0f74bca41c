"""A plan, stored or only drafted, as the page's data."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from pmd.analysis.new_lines import margins_of
from pmd.analysis.whatif.floor import members_by_name
from pmd.domain.plant import Plant
from pmd.domain.result import Result
from pmd.report.content.timetable import columns_of, names_only, timetable_data
from pmd.settings import Settings
from pmd.store import last_change, open_reader
from pmd.store.engine import fetch_dicts
from pmd.store.inputs import read_inputs
from pmd.store.reading.history import rows_of
from pmd.translate import Translation

_TABLES = (
    *("promises", "operations", "work_order_lines", "work_orders", "time_use", "purchases"),
    *("shortages", "schedule_load", "schedule_lots", "input_issues"),
    *("receipt_actions", "stock_alerts", "forecast_cover", "substitutions"),
)
_FIGURES = ("value", "gap")
_NEWLY_LATE = """
    SELECT order_id, product FROM promises WHERE run_id = $2 AND status IN ('late', 'unfinished')
    EXCEPT
    SELECT order_id, product FROM promises WHERE run_id = $1 AND status IN ('late', 'unfinished')
"""


def stored_view(database: Path, run_id: str) -> dict[str, Any]:
    with open_reader(database) as connection:
        [run] = fetch_dicts(connection, "FROM runs WHERE run_id = ?", run_id)
        tables = {name: rows_of(connection, name, run_id) for name in _TABLES}
        plant, settings = read_inputs(connection, run_id)
        change, newly_late = last_change(connection, run_id), None
        if change:
            newly_late = fetch_dicts(connection, _NEWLY_LATE, change.before["run_id"], run_id)
    own = {"run_id": run_id, "made_at": f"{run['created_at']:%Y-%m-%dT%H:%M:%S}Z"}
    own |= {name: run[name] for name in _FIGURES}
    return _view(names_only(plant), settings, tables) | own | {"newly_late": newly_late}


def draft_view(translation: Translation, settings: Settings, result: Result) -> dict[str, Any]:
    tables = {name: getattr(result, name) for name in _TABLES}
    return _view(translation, settings, tables) | {name: getattr(result, name) for name in _FIGURES}


def floor_view(plant: Plant) -> dict[str, Any]:
    """The open work orders, and what has been reported on them."""
    orders = plant.work_orders[["work_order", "quantity"]].astype({"quantity": float})
    progress = plant.progress[["work_order", "step", "quantity", "scrapped", "running"]]
    progress = progress.astype({"quantity": float, "scrapped": float})
    tables = {"work_orders": orders, "progress": progress}
    return {name: columns_of(table, plant.day) for name, table in tables.items()}


def _with_suppliers(purchases: pd.DataFrame, items: pd.DataFrame) -> pd.DataFrame:
    known = items.reindex(columns=["item", "supplier"]).astype("str")
    return purchases.astype({"item": "str"}).merge(known, how="left", on="item")


def _view(
    translation: Translation, settings: Settings, tables: Mapping[str, pd.DataFrame]
) -> dict[str, Any]:
    plant = translation.plant
    view: dict[str, Any] = {"day": str(plant.day), "days": plant.days, "holders": []}
    if plant.timetable:
        view = timetable_data(translation, tables, settings.horizon.frozen_hours)
    others = {name: table for name, table in tables.items() if name not in view}
    others |= {
        "purchases": _with_suppliers(tables["purchases"], plant.items),
        "receipts": plant.receipts.astype({"quantity": float} if len(plant.receipts) else {}),
    }
    return view | {
        **{name: columns_of(table, plant.day) for name, table in others.items()},
        "timetable": plant.timetable,
        "products": list(margins_of(plant)),
        "names": list(members_by_name(plant)),
    }
