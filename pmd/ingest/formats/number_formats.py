"""The number formats of a workbook that change what a cell's stored number means."""

import re
from dataclasses import dataclass
from decimal import Decimal

BUILT_IN = {
    **dict.fromkeys(map(str, (9, 10, 67, 68)), "0%"),
    **dict.fromkeys(map(str, (*range(14, 23), *range(27, 37), *range(45, 48))), "d"),
    **dict.fromkeys(map(str, (*range(50, 59), *range(71, 82))), "d"),
}

# Quoted or escaped text is shown as it is. Padding, fill, colours and conditions are not shown.
_TOKEN = re.compile(r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|[_*].|\[(?![hms]+\])[^]]*\]', re.I)


@dataclass(frozen=True)
class NumberFormat:
    is_time: bool = False
    """A date, a time of day or a duration."""
    percent_scale: int | None = None
    """100 if 0.25 shows as 25%, and 1 if 25 does."""
    digits: int = 0
    """Whole numbers are padded with zeros to this many."""

    @classmethod
    def of(cls, code: str) -> "NumberFormat":
        symbols = _TOKEN.sub("", code)
        literals = "".join(t["quoted"] or t["escaped"] or "" for t in _TOKEN.finditer(code))
        if "%" in symbols or "%" in literals:
            return cls(percent_scale=100 if "%" in symbols else 1)
        if re.search("[dmyhs]|a/p", symbols, re.I):
            return cls(is_time=True)
        positive = symbols.split(";")[0].strip()
        return cls(digits=len(positive)) if re.fullmatch("00+", positive) else cls()

    @property
    def changes_text(self) -> bool:
        return bool(self.percent_scale or self.digits)

    def shown(self, stored: str) -> str | None:
        """The cell as text, where its bare number would mislead."""
        if self.percent_scale:
            percent = Decimal(f"{float(stored) * self.percent_scale:.14g}")
            # A fourth decimal keeps 1.125 from having two readings.
            return f"{percent:f}{'0' * (percent.as_tuple().exponent == -3)}%"
        return stored.zfill(self.digits) if self.digits and stored.isdigit() else None
