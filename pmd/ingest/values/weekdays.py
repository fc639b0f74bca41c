"""A calendar's weekdays: `Mon`, `Mon-Fri`, `Sat, Sun`."""

import re
from functools import cache

from pmd.ingest.vocabulary.words import data, fold

_SPANS = {
    **dict.fromkeys(("daily", "everyday", "alldays"), "mon-sun"),
    "weekdays": "mon-fri",
    **dict.fromkeys(("weekend", "weekends"), "sat-sun"),
}


def weekdays(text: str) -> frozenset[int] | None:
    """Monday is 0. None if the text names something else."""
    days: set[int] = set()
    spans = re.sub(r" *(?:[-–—~至]|\.\.) *| +(?:to|thru|through|bis) +", "-", text.casefold())
    for part in re.split(r" *[,;/&+] *| +(?:and +)?", _SPANS.get(fold(text), spans).strip()):
        ends = [_numbers().get(fold(end), -1) for end in part.split("-")]
        if -1 in ends or len(ends) > 2:
            return None
        days.update((ends[0] + day) % 7 for day in range((ends[-1] - ends[0]) % 7 + 1))
    return frozenset(days)


@cache
def _numbers() -> dict[str, int]:
    lists = data("values")["weekdays"]
    return {name: number for number, names in enumerate(lists) for name in names.split(", ")}
