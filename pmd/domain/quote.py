"""When a new order line could ship."""

from dataclasses import dataclass
from datetime import date
from typing import Literal, TypeAlias

import pandas as pd

Basis: TypeAlias = Literal["latest", "updated", "new"]
"""The plan whose promises are kept: the latest, that one brought up to date, or one made now."""


@dataclass(frozen=True, eq=False)
class Sooner:
    """An earlier day, for which other lines would have to slip. None has a higher priority."""

    complete_on: date
    cost: float
    """The margin that those lines lose, and their lateness."""
    slips: pd.DataFrame
    """The dearest first: order_id, line, product, customer, priority, due, promised (units),
    promised_by, planned, planned_by (each the last shipment), days_later (the most of any unit),
    cost"""


@dataclass(frozen=True, eq=False)
class Quote:
    """Each date in it is that of a verified plan."""

    product: str
    units: int
    due: date | None
    plan_date: date
    days: int
    basis: Basis
    complete_on: date | None = None
    """The earliest day found, from `due` on, on which the line ships whole and no other ships later
    or less. None if the horizon has no such day."""
    proven: bool = False
    """There is no earlier one."""
    limited_by: str | None = None
    """With `limit_name`, what stops a sooner day; `horizon` if `due` lies beyond it."""
    limit_name: str | None = None
    sooner: Sooner | None = None
    safe_date: date | None = None
    """From a timetable: the day that holds in 9 of 10 runs under the noise of `[risk]`."""
    chance: float | None = None
    """The share of those runs in which `complete_on` holds."""
    reason: str | None = None
    """From a timetable: where the line loses its time, in words."""
