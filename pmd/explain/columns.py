"""Columns that the tables of one day and of a horizon share."""

from collections.abc import Iterable
from decimal import MAX_PREC, Decimal, localcontext
from fractions import Fraction

import numpy as np
import pandas as pd

from pmd.domain.plant import Plant
from pmd.model import Amounts, Counts, Floats
from pmd.translate.arrays import Exact

MINUTES_PER_HOUR = 60


def share(used: Amounts, available: Amounts) -> Floats:
    """Missing where there is nothing to use."""
    shares, some = np.full(len(used), np.nan), available != 0
    shares[some] = used[some] / available[some]
    return shares


def money_by(group: Counts, count: int, prices: Iterable[Exact], units: Counts) -> Amounts:
    """The sum of price x units in each group, exactly."""
    sums, each = np.zeros(count, object), np.asarray(prices, object)[units != 0]
    if not all(isinstance(price, Decimal) for price in each):
        each = np.array([Fraction(price) for price in each], object)
    with localcontext(prec=MAX_PREC):
        np.add.at(sums, group[units != 0], each * units[units != 0].astype(object))
    return sums


def money(prices: Iterable[Exact], units: Counts) -> float:
    """The sum of price x units, rounded once."""
    return float(money_by(np.zeros_like(units), 1, prices, units)[0])


def machine_groups(plant: Plant) -> pd.Series:
    """By machine of `plant.capacity`."""
    groups = plant.machines.dropna(subset="group").groupby("machine")["group"].agg(", ".join)
    return plant.capacity["machine"].map(groups).astype("str")


def dates(plant: Plant, days: Counts) -> pd.Series:
    return pd.Series((np.datetime64(plant.day, "D") + days).astype("datetime64[s]"))


def rows_of(table: pd.DataFrame, numbers: Counts) -> pd.DataFrame:
    return table.take(numbers).reset_index(drop=True)


def side_by_side(*tables: pd.DataFrame | pd.Series) -> pd.DataFrame:
    return pd.concat(tables, axis="columns")
