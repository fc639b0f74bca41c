"""The database's values as JSON takes them."""

import math
from collections.abc import Mapping
from datetime import UTC, date, time
from decimal import Decimal
from typing import Any


def json_row(run: Mapping[str, Any]) -> dict[str, Any]:
    """A row of `runs` or `failed_runs`, ready for JSON and with its time marked as UTC."""
    row = {**run, "created_at": run["created_at"].replace(tzinfo=UTC)}
    return {name: json_ready(value) for name, value in row.items()}


def json_ready(value: object) -> object:
    """JSON has no dates, decimals or infinity."""
    match value:
        case None | str() | int():
            return value
        case float() | Decimal():
            return float(value) if math.isfinite(value) else None
        case date() | time():
            return value.isoformat()
        case list() | tuple():
            return [json_ready(item) for item in value]
        case dict():
            return {str(key): json_ready(item) for key, item in value.items()}
        case _:
            return str(value)
