"""The fields that an export's description may name, and how their cells are read."""

import re
from collections.abc import Callable, Collection, Mapping
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from pmd.ingest.formats.cells import Broken, Cell, as_clock, as_name, as_value
from pmd.ingest.formats.grid import Grid
from pmd.ingest.messages import quoted
from pmd.ingest.values.dates import DateColumn
from pmd.ingest.values.exact import Amount, exact, fraction_meant
from pmd.ingest.values.flags import flag
from pmd.ingest.values.numbers import NumberColumn
from pmd.settings.input import InputSettings

_FIELDS = {
    "name": "item name alias unit purchase_unit other_unit stock_unit output_unit type bill "
    "routing reference version parent variant kit component level place step machine group "
    "alternatives run_unit setup_unit sales_unit template replenishment component_bill formula "
    "location number order_line order_id line state step_state step_bill calendar calendar_name "
    "weekday company supplier origin reason substitute alternative_group",
    "amount": "on_hand order_multiple factor output quantity stock_quantity stock_base "
    "total_quantity sequence step_sequence run run_minutes run_hours setup setup_minutes "
    "setup_hours cleanup batch parallel_jobs cycle_size received open_quantity blocked inspected "
    "length width depth weight made scrapped done step_scrapped carried remaining "
    "done_or_remaining item_cycle_size safety_stock min_purchase price_break fixed_lot "
    "probability",
    "money": "price cost",
    "percent": "scrap loss efficiency utilization",
    "hours": "start_hours end_hours",
    "clock": "start end breaks",
    "date": "date valid_from valid_to version_from expires holiday",
    "flag": "default fixed_time tracked operated two_way replaceable",
    "period": "lead_days making_days purchase_days receiving_days making_workdays",
}
KINDS = {field: kind for kind, fields in _FIELDS.items() for field in fields.split()}

_CLEANERS: dict[str, Callable[[object], Cell]] = {"name": as_name, "clock": as_clock}
_DAYS_IN = {"D": 1, "W": 7, "M": 30, "Q": 91, "Y": 365}


def parsed_columns(
    positions: Mapping[str, int],
    rows: Collection[list[Any]],
    grid: Grid,
    day: date,
    settings: InputSettings,
) -> dict[str, list[Any]]:
    """By field, each row's value: None if it is blank, and `Broken` if it cannot be read."""
    written = {field: [row[at] for row in rows] for field, at in positions.items()}
    kinds = {field: KINDS.get(field, "name") for field in positions}
    cleaned = {
        field: {cell: _CLEANERS.get(kinds[field], as_value)(cell) for cell in set(cells)}
        for field, cells in written.items()
    }
    distinct = {field: set(cells.values()) - {None} for field, cells in cleaned.items()}
    numbers = {
        field: NumberColumn(distinct[field], kind)
        for field, kind in kinds.items()
        if kind in ("amount", "money", "percent", "hours")
    }
    marks = {mark for column in numbers.values() for mark in column.evidence}

    def parser(field: str) -> Callable[[Cell], object]:
        if column := numbers.get(field):
            column.decide(marks, grid.delimiter, settings.decimal_mark)
            return lambda cell: _amount(column.value(cell), kinds[field])
        if kinds[field] == "date":
            return DateColumn(distinct[field], day, settings.date_order).value
        if kinds[field] == "flag":
            return lambda cell: flag(cell, field)
        return _days if kinds[field] == "period" else lambda cell: cell

    columns = {}
    for field, cells in written.items():
        parse = parser(field)
        values = {
            raw: None if cell is None else parse(cell) for raw, cell in cleaned[field].items()
        }
        columns[field] = list(map(values.__getitem__, cells))
    return columns


def product(*factors: Amount | int, over: Amount | int = 1) -> Amount:
    result = 1 / Fraction(over)
    for factor in factors:
        result *= Fraction(factor)
    return exact(result)


def in_percent(value: Amount | None) -> str | None:
    """With its sign, so that it is not taken for a share of 1."""
    return None if value is None else f"{float(value):.10f}%"


def _amount(value: object, kind: str) -> object:
    return fraction_meant(value) if kind == "amount" and isinstance(value, Decimal) else value


def _days(cell: Cell) -> int | Broken:
    """A number of days, or a period such as 2W or 1W+3D."""
    if isinstance(cell, Broken):
        return cell
    text = re.sub(r"[<>\s]|[.,]0{1,2}$", "", str(cell).upper())
    if not re.fullmatch(r"\+?[0-9]{1,6}[DWMQY]?(\+[0-9]{1,6}[DWMQY])*", text):
        return Broken(f"{quoted(cell)} is no fixed number of days; write one such as 10, 10D or 2W")
    return sum(int(n) * _DAYS_IN[unit or "D"] for n, unit in re.findall(r"([0-9]+)([A-Z]?)", text))
