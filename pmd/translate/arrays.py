"""Columns as the model's arrays."""

import math
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

import numpy as np
import pandas as pd

from pmd.model import Amounts, Counts

Exact: TypeAlias = Decimal | Fraction | int


def numbers(names: Iterable[str], column: pd.Series) -> Counts:
    """Each cell's position among the names, or -1."""
    return pd.Index(names).get_indexer(pd.Index(column)).astype(np.int64)


def starts(owner: Counts, count: int) -> Counts:
    return np.append(0, np.cumsum(np.bincount(owner, minlength=count))).astype(np.int64)


def day_numbers(dates: pd.Series, first: date) -> Counts:
    """Days since `first`. The number of a missing date means nothing."""
    days = dates.fillna(pd.Timestamp(first)).to_numpy("datetime64[D]")
    return np.asarray(days - np.datetime64(first, "D"), np.int64)


def moments(times: pd.Series, first: date, missing: int = -1) -> Counts:
    """Seconds since 00:00 on that day."""
    seconds = times.to_numpy("datetime64[s]") - np.datetime64(first, "s")
    return np.where(np.isnat(seconds), missing, seconds.astype(np.int64))


def optional(table: pd.DataFrame, column: str) -> pd.Series:
    """A column that a plant has only if some row is not 0."""
    return table[column] if column in table else pd.Series(0, table.index, object)


def common_scale(*columns: Iterable[Exact]) -> int:
    """A number that makes every amount whole: a power of ten, unless there are fractions."""
    return math.lcm(*{_denominator(value) for column in columns for value in set(column)})


def scaled(column: Iterable[Exact], scale: int) -> Amounts:
    ratios = (value.as_integer_ratio() for value in column)
    return np.array([top * scale // bottom for top, bottom in ratios], dtype=object)


def _denominator(value: Exact) -> int:
    if isinstance(value, Decimal):
        return int(10 ** max(0, -int(value.as_tuple().exponent)))
    return value.denominator
