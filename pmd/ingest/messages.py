"""The phrases that messages about input share."""

import json
import re
from collections.abc import Collection, Iterable
from difflib import get_close_matches

_LONGEST_VALUE = 60
_NAMES_LISTED = 12
# Looking for a near name is slow, and nobody reads a thousand suggestions.
_COMPARISONS = 100_000


class Unreadable(Exception):
    """A file cannot be read at all."""

    def __init__(self, message: str, row: int | None = None) -> None:
        super().__init__(message)
        self.row = row


def quoted(value: object) -> str:
    text = str(value)
    return f'"{text[:_LONGEST_VALUE]}{"..." * (len(text) > _LONGEST_VALUE)}"'


def listed(values: Iterable[object]) -> str:
    shown = [quoted(value) for value in values]
    rest = len(shown) - _NAMES_LISTED
    return ", ".join(shown[:_NAMES_LISTED]) + (f" and {rest:,} more" if rest > 0 else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def setting(assignment: str, section: str = "input") -> str:
    return f"{assignment} under [{section}] in pmd.toml"


def ignoring(table: str, headers: Iterable[str]) -> str:
    """The setting that leaves these columns unread."""
    return setting(f"{table} = {json.dumps(list(headers), ensure_ascii=False)}", "input.ignore")


def suggestions(unknown: Iterable[str], known: Collection[str]) -> dict[str, str]:
    """For each unknown name, '; did you mean ...?' where a known one is near, else ''."""
    unknown = list(unknown)
    by_shape = {_shape(name): name for name in known} if unknown else {}
    searches = 1 + _COMPARISONS // (len(by_shape) + 100)
    hints = {}
    for number, name in enumerate(unknown):
        near = [_shape(name)]
        if near[0] not in by_shape:
            near = get_close_matches(near[0], by_shape, 1, 0.7) if number < searches else []
        hints[name] = f"; did you mean {quoted(by_shape[near[0]])}?" if near else ""
    return hints


def did_you_mean(name: str, known: Collection[str]) -> str:
    return suggestions([name], known)[name]


def _shape(name: str) -> str:
    """A name without what spreadsheets and typists lose: case, spacing and leading zeros."""
    return re.sub(r"[\s_-]", "", name[:_LONGEST_VALUE].casefold()).lstrip("0")
