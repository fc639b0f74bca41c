"""Columns that the tables of one day and of a horizon share."""

from decimal import MAX_PREC, localcontext

import numpy as np
import pandas as pd

from pmd.domain.plant import Plant
from pmd.model import Amounts, Counts, Floats

MINUTES_PER_HOUR = 60


def share(used: Amounts, available: Amounts) -> Floats:
    """Missing where there is nothing to use."""
    shares, some = np.full(len(used), np.nan), available != 0
    shares[some] = used[some] / available[some]
    return shares


def money_by(group: Counts, count: int, prices: pd.Series, units: Counts) -> Amounts:
    """The sum of price x units in each group, exactly."""
    sums, each = np.zeros(count, object), prices.to_numpy(object)[units != 0]
    with localcontext(prec=MAX_PREC):
        np.add.at(sums, group[units != 0], each * units[units != 0].astype(object))
    return sums


def money(prices: pd.Series, units: Counts) -> float:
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
