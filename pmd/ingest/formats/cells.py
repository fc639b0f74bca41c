"""One cell, cleaned: text, a number that was stored as one, something broken, or nothing."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Context, Decimal
from fractions import Fraction
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from pmd.ingest.messages import quoted

EXACT = Context(prec=200)
"""Wide enough that no sum or product of input numbers is rounded."""

_INVISIBLE = " \t\xa0\u200b\u200e\u200f\u2060\ufeff"
_SPREADSHEET_ERROR = re.compile(
    r"#(N/A|NV|(REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|WERT|BEZUG|ZAHL)!|NAME\?|##+)"
)
_ROUNDED_NUMBER = re.compile(r"[1-9](?:[.,][0-9]+)?[eE]\+[0-9]{2,3}")
_SPREADSHEET_DIGITS = 15


@dataclass(frozen=True)
class Broken:
    """A cell that has no value to take."""

    message: str
    kind: str = "unreadable value"


Cell: TypeAlias = str | Decimal | Fraction | Broken | None


def as_clock(value: object) -> Cell:
    """A workbook gives 24:00 as a moment on its first day."""
    if isinstance(value, date) and value.year <= 1904:
        clock = value.time() if isinstance(value, datetime) else time()
        value = clock if clock != time() else timedelta(1)
    return as_value(value)


def map_distinct(function: Callable[[Any], object], column: pd.Series) -> pd.Series:
    """`function` of each cell, called once for each distinct value. Blanks become None."""
    codes, distinct = pd.factorize(column.to_numpy())
    results = np.array([*map(function, distinct), None], dtype=object)
    return pd.Series(results[codes], column.index, object)


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not _trimmed(value))


def spreadsheet_error(text: str) -> Broken:
    return Broken(f"{quoted(text)} is a spreadsheet error; put a value in its place")


def as_value(value: object) -> Cell:
    """The cell of a column of numbers or dates."""
    match value:
        case str():
            return _written(value)
        case Broken() | Fraction():
            return value
        case bool():
            return str(value).upper()
        case Integral():
            return Decimal(int(value))
        case float() | np.floating() | Decimal():
            return _stored_number(value)
        case datetime() if value.tzinfo:
            return value.isoformat(timespec="seconds")
        case date():
            return value.isoformat()[:10]
        case time():
            return _clock(datetime.combine(date.min, value, None) - datetime.min)
        case timedelta() if value >= timedelta(0):
            return _clock(value)
    return str(value)


def as_name(value: object) -> Cell:
    """The cell of a column of identifiers: always text."""
    if isinstance(value, str):
        return _written(value)
    if isinstance(value, date | time | timedelta):
        return Broken(f"{quoted(value)} is a date or time, not a name; format the column as text")
    if isinstance(value, float) and abs(value) >= 10**_SPREADSHEET_DIGITS:
        return Broken(f"{quoted(value)} has lost digits as a number; format the column as text")
    cell = as_value(value)
    if isinstance(cell, Fraction):
        return str(cell)
    return f"{cell:f}" if isinstance(cell, Decimal) else cell


def as_text(value: object) -> str | None:
    """The cell of a column that is only passed on, so that nothing in it is a fault."""
    cell = as_name(value)
    return None if isinstance(cell, Broken) else str(cell or "") or None


def tidy(number: Decimal) -> Decimal:
    """The same number without trailing zeros, so that 24, 24.0 and 2.4E+1 are stored alike."""
    return Decimal(int(number)) if number == int(number) else number.normalize(EXACT)


def lost_digits(name: str) -> str:
    """A remark to add to a fault about this name, if a spreadsheet has rounded it."""
    if not _ROUNDED_NUMBER.fullmatch(name):
        return ""
    return (
        "; a spreadsheet has turned a long id into a number in scientific notation and lost its "
        "digits, so export the file again, and open it with this column as text"
    )


def _clock(duration: timedelta) -> str:
    minutes, seconds = divmod(round(duration.total_seconds()), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


def _written(text: str) -> Cell:
    text = _trimmed(text)
    if text[:1] == "#" and _SPREADSHEET_ERROR.fullmatch(text):
        return spreadsheet_error(text)
    return text or None


def _trimmed(text: str) -> str:
    text = text.strip()
    if text[:2] == '="' and text[-1] == '"':  # How exports keep Excel from dropping zeros.
        text = text[2:-1].strip()
    return text if text.isascii() else unicodedata.normalize("NFC", text).strip(_INVISIBLE)


def _stored_number(value: "float | np.floating | Decimal") -> Decimal | str:
    number = Decimal(str(value))
    if not number.is_finite() or abs(number.adjusted()) > 400:
        return str(value)
    if isinstance(value, float):
        # A spreadsheet shows 0.1 + 0.2 as 0.3: the last bits are noise, not data.
        shown = Decimal(f"{value:.{_SPREADSHEET_DIGITS}g}")
        number = shown if len(shown.as_tuple().digits) <= _SPREADSHEET_DIGITS - 3 else number
    return tidy(number)
