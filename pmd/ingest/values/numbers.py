"""Numbers as people and systems write them.

Only a number like 1.234 or 1,234 can be read in two ways. It is decided by the column's other
numbers, else by the file's, else by what is possible given the delimiter, else by pmd.toml.
"""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from pmd.ingest.formats.cells import EXACT, Broken, Cell, tidy
from pmd.ingest.messages import quoted, setting
from pmd.settings.input import DecimalMark

AMBIGUOUS = "two readings"

_LONGEST_NUMBER = 80
_PLAIN_SIGNS = str.maketrans(
    "０１２３４５６７８９．，：＋－−’\xa0\u202f\u2009\u3000", "0123456789.,:+--'    "
)
_CURRENCY = re.compile(
    r"(?:US|R|C|A|NZ|HK|S)?\$|[€£¥￥₹₩₽₺₫฿元]|zł|Kč|kr\.?"
    r"|USD|EUR|GBP|CHF|CNY|RMB|JPY|CAD|AUD|INR|MXN|BRL|SEK|NOK|DKK|PLN|CZK"
)
_CURRENCY_CODES = {"$": "USD", "US$": "USD", "€": "EUR", "£": "GBP", "￥": "¥", "元": "¥"}
_PLAIN = re.compile(r"[0-9]+(\.[0-9]{1,2})?")
_CLOCK = re.compile(r"([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9]))?")
_EXAMPLES: dict[str, str] = {
    "count": "a whole number, such as 24",
    "amount": "a number, such as 12.5",
    "money": "an amount per unit, such as 12.50",
    "hours": "hours, such as 7.5 or 7:30",
    "percent": "a percentage, such as 5 or 5%",
}


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{other} '])\d{{3}}(?:(?P=gap)\d{{3}})*"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if other == "," else ""
    return re.compile(
        rf"(?=[{mark}]?\d)(?P<whole>{grouped}{lakhs}|\d*)"
        rf"(?:[{mark}](?P<fraction>\d*))?(?P<exponent>[eE][-+]?\d{{1,3}})?",
        re.ASCII,
    )


_PATTERNS: dict[DecimalMark, re.Pattern[str]] = {".": _pattern(".", ","), ",": _pattern(",", ".")}


@dataclass(frozen=True, slots=True)
class _Number:
    readings: dict[DecimalMark, Decimal]
    """Its value under each decimal mark that allows it."""
    currency: str | None = None

    @property
    def is_ambiguous(self) -> bool:
        return len(self.readings) > 1 and self.readings["."] != self.readings[","]


class NumberColumn:
    def __init__(self, distinct: Iterable[Cell], kind: str) -> None:
        """`kind` is count, amount, money, hours or percent. 5% is read as 5."""
        self._kind = kind
        self._numbers = {cell: _read(cell, kind) for cell in distinct if isinstance(cell, str)}
        numbers = self._numbers.values()
        self.evidence: Counter[DecimalMark] = Counter(
            next(iter(number.readings)) for number in numbers if len(number.readings) == 1
        )
        """How many distinct numbers allow only this decimal mark."""
        self._ambiguous = {text: n for text, n in self._numbers.items() if n.is_ambiguous}
        currencies = Counter(number.currency for number in numbers if number.currency)
        self._currency = max(currencies, key=currencies.__getitem__, default=None)
        self._mark: DecimalMark | None = None

    def decide(
        self, in_file: set[DecimalMark], delimiter: str | None, configured: DecimalMark | None
    ) -> None:
        if self.evidence:
            self._mark = max(_PATTERNS, key=self.evidence.__getitem__)
        elif self._ambiguous and len(in_file) == 1:
            [self._mark] = in_file
        elif self._ambiguous:
            self._mark = self._likely_mark(delimiter, configured) or configured

    @property
    def convention(self) -> str | None:
        return self._mark and ("decimal point" if self._mark == "." else "decimal comma")

    def value(self, cell: Cell) -> int | Decimal | Fraction | Broken:
        """A count is an `int` if it is whole. Hours come back as minutes."""
        value = self._parsed(cell) if isinstance(cell, str) else cell
        if not isinstance(value, Decimal):
            assert value is not None
            return value
        if self._kind == "hours":
            # 7:20 and 7.333333333333333 both mean 440 minutes.
            return tidy(Decimal(f"{EXACT.multiply(value, 60):.12f}"))
        return int(value) if self._kind == "count" and value == int(value) else value

    def _parsed(self, text: str) -> Decimal | Broken:
        number = self._numbers[text]
        if not number.readings:
            hint = "; only a column of hours takes a time" if _CLOCK.fullmatch(text) else ""
            return Broken(f"{quoted(text)} is not a number; write {_EXAMPLES[self._kind]}{hint}")
        if number.currency not in (None, self._currency):
            return Broken(
                f"{quoted(text)} is not in {self._currency}, as other rows are; use one currency"
            )
        if self._mark is None and number.is_ambiguous:
            return Broken(
                f"{quoted(text)} may be {number.readings['.']} or {number.readings[',']}; set "
                + setting('decimal_mark = "." for the first or "," for the second'),
                AMBIGUOUS,
            )
        if (self._mark or ".") not in number.readings:
            return Broken(
                f"{quoted(text)} does not fit the {self.convention} of the column's other "
                "numbers; write them all one way"
            )
        return number.readings[self._mark or "."]

    def _likely_mark(
        self, delimiter: str | None, configured: DecimalMark | None
    ) -> DecimalMark | None:
        """The decimal mark of a column in which nothing but 1.234 or 1,234 has a separator."""
        written = {mark for mark in _PATTERNS for text in self._ambiguous if mark in text}
        if len(written) > 1:
            return None
        [separator] = written
        as_thousands: DecimalMark = "," if separator == "." else "."
        native = {",": ".", ";": ","}.get(delimiter or "")  # Excel pairs them so.
        is_price = any(number.currency for number in self._ambiguous.values())
        if self._kind in ("hours", "percent"):
            return separator  # No day has a thousand hours, nor a rate as many percent.
        if self._kind != "count" and not is_price:
            return "." if separator == native == "." else None
        if configured or separator == native:
            return None
        is_fractional = any(n.readings[separator] % 1 for n in self._ambiguous.values())
        # A column with three fixed decimals would have them on every number.
        has_bare_number = any(text.isdigit() and text.strip("0") for text in self._numbers)
        if delimiter == "," or (native and has_bare_number):
            return as_thousands
        return as_thousands if is_fractional and self._kind == "count" else None


def _read(text: str, kind: str) -> _Number:
    if len(text) > _LONGEST_NUMBER:
        return _Number({})
    if plain := _PLAIN.fullmatch(text):  # Most numbers are, and this is several times faster.
        value = Decimal(text.rstrip("0").rstrip(".") if plain[1] else text)
        return _Number({".": value} if plain[1] else {".": value, ",": value})
    text = text.translate(_PLAIN_SIGNS)
    if kind == "hours" and (clock := _CLOCK.fullmatch(text)):
        seconds = int(clock[1]) * 3600 + int(clock[2]) * 60 + int(clock[3] or 0)
        return _Number(dict.fromkeys(_PATTERNS, EXACT.divide(seconds, 3600)))
    if kind == "percent":
        text = text.rstrip("%％").rstrip()
    currency = None
    if kind == "money" and (found := _CURRENCY.search(text)):
        before, after = text[: found.start()].strip(), text[found.end() :].strip()
        if not (before.strip("(+-") and after.strip(")-")):
            text, currency = before + after, _CURRENCY_CODES.get(found[0], found[0])
    sign, digits = _split_sign(text)
    readings = {}
    for mark, pattern in _PATTERNS.items():
        if match := pattern.fullmatch(digits):
            whole = "".join(filter(str.isdigit, match["whole"]))
            fraction, exponent = match["fraction"] or 0, match["exponent"] or ""
            readings[mark] = tidy(Decimal(f"{sign}0{whole}.{fraction}{exponent}"))
    return _Number(readings, currency if readings else None)


def _split_sign(text: str) -> tuple[str, str]:
    """Besides -40, SAP writes 40- and accountants write (40)."""
    if text.startswith("(") and text.endswith(")"):
        return "-", text[1:-1].strip()
    if text.startswith(("-", "+")):
        return text[0], text[1:].strip()
    return ("-", text[:-1].strip()) if text.endswith("-") else ("", text)
