"""A run's inputs and settings, as the database keeps them."""

import hashlib
import json
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import pandas as pd
from pandas.api.types import pandas_dtype
from pydantic import BaseModel, Secret, SecretBytes, SecretStr

from pmd.domain.plant import EVERY_WEEKDAY, FURTHER_TABLE_NAMES, TABLE_NAMES, Plant
from pmd.schemas.columns import EXACT
from pmd.schemas.tables import TWO_LEVEL_NAMES, kept_columns
from pmd.settings import Settings
from pmd.store.engine import Connection, fetch_dicts

_OPTIONAL_TABLES = FURTHER_TABLE_NAMES
"""What format 1 lacked counts in a hash only where it is used, so that old input keeps its hash."""
INPUT_TABLES = (*TABLE_NAMES, *_OPTIONAL_TABLES)
"""The hash depends on their order."""
_USUAL_LATE_PERCENT = Decimal(2)


def input_hash(plant: Plant) -> str:
    """Equal for two plants with the same days and tables, however their files were written."""
    return combined_hash(plant, table_hashes(plant))


def combined_hash(plant: Plant, hashes: Mapping[str, str]) -> str:
    parts = [plant.day.isoformat(), *hashes.values()]
    if plant.days != 1:
        parts.append(f"days={plant.days}")
    if plant.late_percent_per_day != _USUAL_LATE_PERCENT:
        parts.append(f"late={Fraction(plant.late_percent_per_day)}")
    if plant.timetable:
        parts.append(f"timetable from {plant.now}")
    if plant.ship_days != EVERY_WEEKDAY:
        parts.append(f"ships on {plant.ship_days}")
    return _digest(parts)


def table_hashes(plant: Plant) -> dict[str, str]:
    """The `_hash` columns of `run_inputs`."""
    return {
        f"{name}_hash": _digest(
            [_digest([column, _cells(table[column])]) for column in sorted(table.columns)]
        )
        for name, table in _tables_of(plant).items()
    }


def input_tables(
    plant: Plant, settings: Settings, hashes: Mapping[str, str]
) -> dict[str, pd.DataFrame]:
    """`run_inputs`, and the tables that it points to, with exact numbers as text."""
    row = {
        "settings": settings_text(settings),
        "late_percent_per_day": plant.late_percent_per_day,
        "timetable": plant.timetable,
        "now": plant.now,
        "ship_days": "".join(str(weekday + 1) for weekday in plant.ship_days),
    }
    tables = {"run_inputs": pd.DataFrame([{**row, **hashes}])}
    for name, table in _tables_of(plant).items():
        tables[f"input_{name}"] = table.rename(columns=TWO_LEVEL_NAMES.get(name, {})).assign(
            **{f"{name}_hash": hashes[f"{name}_hash"]}, row_index=range(len(table))
        )
    return tables


def settings_text(settings: Settings) -> str:
    return settings.model_dump_json(by_alias=True, exclude=_secrets_of(settings))


def read_inputs(connection: Connection, run_id: str) -> tuple[Plant, Settings]:
    [run] = fetch_dicts(
        connection, "FROM runs JOIN run_inputs USING (run_id) WHERE run_id = ?", run_id
    )
    tables: dict[str, Any] = {
        name: _read_table(connection, name, run[f"{name}_hash"], bool(run["items_hash"]))
        for name in INPUT_TABLES
    }
    plant = Plant(
        run["plan_date"],
        days=run["days"],
        late_percent_per_day=Decimal(run["late_percent_per_day"] or _USUAL_LATE_PERCENT),
        timetable=bool(run["timetable"]),
        now=run["now"],
        ship_days=tuple(int(digit) - 1 for digit in run["ship_days"] or "") or EVERY_WEEKDAY,
        **tables,
    )
    return plant, Settings.model_validate_json(run["settings"])


def count_input_rows(connection: Connection, hashes: Mapping[str, str | None]) -> dict[str, int]:
    """By table, for a row of `run_inputs`."""
    counts = [f"(SELECT count(*) FROM input_{n} WHERE {n}_hash = ?) AS {n}" for n in INPUT_TABLES]
    keys = [hashes[f"{name}_hash"] for name in INPUT_TABLES]
    return fetch_dicts(connection, f"SELECT {', '.join(counts)}", *keys)[0]


def _tables_of(plant: Plant) -> dict[str, pd.DataFrame]:
    tables = {name: getattr(plant, name) for name in INPUT_TABLES}
    return {
        name: table for name, table in tables.items() if len(table) or name not in _OPTIONAL_TABLES
    }


def _read_table(
    connection: Connection, name: str, table_hash: str | None, has_items: bool
) -> pd.DataFrame:
    stored = connection.execute(
        f"FROM input_{name} WHERE {name}_hash = ? ORDER BY row_index", [table_hash]
    ).df()
    table = {}
    columns = zip(kept_columns(name, has_items).items(), kept_columns(name, False), strict=True)
    for (own_name, column), stored_name in columns:
        cells = stored[stored_name]
        if column.only_if_used and cells.isna().all():
            continue
        table[own_name] = (
            pd.Series(map(_exact, cells), dtype=object)
            if column.dtype == EXACT
            else cells.astype(pandas_dtype(column.dtype))
        )
    if name == "orders" and (counts := stored[["quantity", "min_quantity"]]).mod(1).any(axis=None):
        table |= dict(counts.astype("float64").items())  # type: ignore[arg-type]
    return pd.DataFrame(table)


def _exact(text: object) -> Decimal | Fraction | None:
    if not isinstance(text, str):
        return None
    return Fraction(text) if "/" in text else Decimal(text)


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
