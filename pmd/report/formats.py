"""How each kind of value is shown, on the page and in the workbook."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any

# Control characters, what XML forbids, and the marks that make a name read as another.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ufffe\uffff\u202a-\u202e\u2066-\u2069]")

_ORDERS_NAMED = 4


@dataclass(frozen=True)
class Format:
    show: Callable[[Any], str]
    excel: str
    """Excel's number format for the same look."""
    numeric: bool = True


def _amount(value: float) -> str:
    """Up to two decimals, or three significant digits where those would show nothing."""
    if 0 < abs(value) < 0.1:
        return f"{value:.3g}"
    return f"{value:z,.2f}".rstrip("0").removesuffix(".")


def _price(value: float) -> str:
    """Money for one unit, where a fraction of a cent can matter."""
    return f"{value:.4f}" if 0.00005 < abs(value) < 0.01 else f"{value:z,.2f}"


def _share(value: float) -> str:
    """A share is never rounded to nothing or to the whole: 99.99% filled is still short."""
    return f"{min(max(value, 0.001), 0.999) if 0 < value < 1 else value:z.1%}"


def _orders(names: str) -> str:
    *named, rest = names.split(", ", _ORDERS_NAMED)
    return f"{', '.join(named)} and {rest.count(', ') + 1:,} more" if ", " in rest else names


def _signed(show: Callable[[float], str]) -> Callable[[float], str]:
    return lambda value: f"+{show(value)}" if value > 0 else show(value)


TEXT = Format(str, "@", numeric=False)
ORDERS = Format(_orders, "@", numeric=False)
"""A list, of which the page shows the start."""
DAY = Format(str, "yyyy-mm-dd", numeric=False)
MOMENT = Format("{:%Y-%m-%d %H:%M}".format, "yyyy-mm-dd hh:mm", numeric=False)
FLAG = Format(lambda value: "yes" if value else "no", "General", numeric=False)
COUNT = Format("{:z,.0f}".format, "#,##0")
MONEY = Format("{:z,.2f}".format, "#,##0.00")
PRICE = Format(_price, "#,##0.00##")
MINUTES = Format("{:z,.2f}".format, "#,##0.00")
AMOUNT = Format(_amount, "#,##0.00##")
SHARE = Format(_share, "0.0%")
GAP = Format(lambda value: f"{max(value, 0.0001) if value > 0 else 0:.2%}", "0.00%")
COUNT_CHANGE = Format(_signed(COUNT.show), "+#,##0;-#,##0;0")
MONEY_CHANGE = Format(_signed(MONEY.show), "+#,##0.00;-#,##0.00;0.00")


def printable(text: str) -> str:
    return text if text.isprintable() else _UNPRINTABLE.sub(" ", text)


def short_day(day: date) -> str:
    return f"{day.day} {day:%b}"


def counted(number: int, noun: str) -> str:
    return f"{number:,.0f} {noun}{'' if number == 1 else 's'}"
