"""What the tables of `tables.py` are declared with. Unlike pandera, this loads in no time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

Kind: TypeAlias = Literal[
    "name",
    "text",
    "count",
    "amount",
    "money",
    "hours",
    "percent",
    "flag",
    "date",
    "moment",
    "clock",
    "cell",
]
"""How a column's text is read. Once parsed, hours are minutes, and a "clock" is seconds from 00:00.
A "cell" is left for its table's own rules to read."""

Limit: TypeAlias = Literal["0 or more", "more than 0", "1 or more"]
NOT_NEGATIVE: Limit = "0 or more"
ABOVE_ZERO: Limit = "more than 0"
AT_LEAST_ONE: Limit = "1 or more"

# Even summed over a file of the greatest length, counts stay within int64.
MAX_NUMBER = 10**12
MAX_DECIMAL_PLACES = 20

EXACT = "object"
"""The type of a `Plant`'s amounts: each is a `Decimal`, or a `Fraction` if no decimal is exact."""
MOMENT = "datetime64[s]"
_DTYPES: dict[Kind, str] = {
    "name": "str",
    "text": "str",
    "count": "int64",
    "clock": "int64",
    "flag": "bool",
    "date": MOMENT,
    "moment": MOMENT,
}


@dataclass(frozen=True)
class Column:
    kind: Kind
    limit: Limit | None = None
    is_required: bool = False
    """A file must have it, and no row may leave it blank."""
    is_whole: bool = True
    """Of a count. Half a box may be whole pieces, so some are checked once their unit is known."""
    may_be_overdrawn: bool = False
    """Of stock. The limit holds only in a `Plant`, as an export may well go below 0."""
    is_kept: bool = False
    """Whether a `Plant` has it, and the database with it. The fields below say how."""
    kept_name: str | None = None
    default: object = None
    may_be_missing: bool = False
    only_if_used: bool = False
    """The `Plant` has it only if some row has another value than the default."""

    def kept(
        self,
        name: str | None = None,
        *,
        default: object = None,
        missing: bool = False,
        if_used: bool = False,
    ) -> "Column":
        return replace(
            self,
            is_kept=True,
            kept_name=name,
            default=default,
            may_be_missing=missing,
            only_if_used=if_used,
        )

    @property
    def dtype(self) -> str:
        """In a `Plant`."""
        dtype = _DTYPES.get(self.kind, EXACT)
        return "Int64" if dtype == "int64" and self.may_be_missing else dtype


def required(kind: Kind, limit: Limit | None = None) -> Column:
    return Column(kind, limit, is_required=True)


def optional(kind: Kind, limit: Limit | None = None) -> Column:
    return Column(kind, limit)


@dataclass(frozen=True)
class Table:
    columns: Mapping[str, Column]
    key: Sequence[str] = ()
    """No two rows of a file have the same, unless a column of `told_apart_by` differs."""
    told_apart_by: Sequence[str] = ()
    on_repeat: str = "keep one row"
    one_of: Sequence[Sequence[str]] = ()
    """A file needs a column from each list."""
    kept_key: int = 0
    """How many of the first columns tell the rows of a `Plant` apart."""

    @property
    def kept(self) -> dict[str, Column]:
        """By their names in a `Plant`."""
        return {
            column.kept_name or name: column
            for name, column in self.columns.items()
            if column.is_kept
        }
