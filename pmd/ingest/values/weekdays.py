"""A calendar's weekdays: `Mon`, `Mon-Fri`, `Sat, Sun`."""

import re
from functools import cache

from pmd.ingest.vocabulary.words import data, fold


def weekdays(text: str) -> frozenset[int] | None:
    """Monday is 0. None if the text names something else."""
    days: set[int] = set()
    for part in re.split(r"[,;/&+]| and ", text.casefold()):
        ends = [_numbers().get(fold(end), -1) for end in re.split(r"[-–—~]|\.\.| to ", part)]
        if -1 in ends or len(ends) > 2:
            return None
        days.update((ends[0] + day) % 7 for day in range((ends[-1] - ends[0]) % 7 + 1))
    return frozenset(days)


@cache
def _numbers() -> dict[str, int]:
    lists = data("values")["weekdays"]
    return {name: number for number, names in enumerate(lists) for name in names.split(", ")}
