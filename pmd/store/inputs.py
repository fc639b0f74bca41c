"""A run's inputs and settings, as the database keeps them."""

import hashlib
import json
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

import pandas as pd
from pydantic import BaseModel, Secret, SecretBytes, SecretStr

from pmd.domain.plant import TABLE_NAMES, Plant
from pmd.settings import Settings
from pmd.store.engine import Connection, fetch_dicts

_AMOUNTS = {
    "products": "margin",
    "parts": "on_hand",
    "bom": "quantity",
    "routings": "minutes_per_lot",
    "materials": "available",
    "part_materials": "quantity",
    "orders": "margin",
    "capacity": "minutes",
}
"""Each table's column of decimals, which is stored as text."""


def input_hash(plant: Plant) -> str:
    """Equal for two plants with the same day and tables, however their files were written."""
    return combined_hash(plant.day, table_hashes(plant))


def combined_hash(day: date, hashes: Mapping[str, str]) -> str:
    return _digest([day.isoformat(), *hashes.values()])


def table_hashes(plant: Plant) -> dict[str, str]:
    """The `_hash` columns of `run_inputs`."""
    return {
        f"{name}_hash": _digest(
            [_digest([column, _cells(table[column])]) for column in sorted(table.columns)]
        )
        for name, table in plant.tables().items()
    }


def input_tables(plant: Plant, hashes: Mapping[str, str]) -> dict[str, pd.DataFrame]:
    return {
        f"input_{name}": table.assign(
            **{f"{name}_hash": hashes[f"{name}_hash"]}, row_index=range(len(table))
        )
        for name, table in plant.tables().items()
    }


def settings_text(settings: Settings) -> str:
    return settings.model_dump_json(by_alias=True, exclude=_secrets_of(settings))


def read_inputs(connection: Connection, run_id: str) -> tuple[Plant, Settings]:
    [run] = fetch_dicts(
        connection, "FROM runs JOIN run_inputs USING (run_id) WHERE run_id = ?", run_id
    )
    tables: dict[str, Any] = {
        name: _read_table(connection, name, run[f"{name}_hash"]) for name in TABLE_NAMES
    }
    return Plant(day=run["plan_date"], **tables), Settings.model_validate_json(run["settings"])


def _read_table(connection: Connection, name: str, table_hash: str) -> pd.DataFrame:
    table = connection.execute(
        f"SELECT * EXCLUDE ({name}_hash, row_index) FROM input_{name} "
        f"WHERE {name}_hash = ? ORDER BY row_index",
        [table_hash],
    ).df()
    dtypes = {"VARCHAR": "str", "BIGINT": "int64", "TIMESTAMP": "datetime64[s]"}
    table = table.astype(
        {
            column: "Int64" if column == "priority" else dtypes[str(kind)]
            for column, kind, *_ in connection.description
        }
    )
    if amount := _AMOUNTS.get(name):
        table[amount] = pd.Series(map(Decimal, table[amount]), dtype=object)
    return table


def _cells(column: pd.Series) -> list[object]:
    if column.dtype.kind == "M":  # As numbers: writing a million dates out would take seconds.
        return list(column.to_numpy("datetime64[s]").astype("int64").tolist())
    return list(column.to_numpy(object, na_value=None).tolist())  # type: ignore[call-overload]


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, default=str).encode()).hexdigest()[:32]


def _secrets_of(section: BaseModel) -> dict[str, Any]:
    """The secret fields, nested as pydantic's `exclude` takes them."""
    return {
        name: _secrets_of(value) if isinstance(value, BaseModel) else True
        for name, value in section
        if isinstance(value, BaseModel | Secret | SecretStr | SecretBytes)
    }
