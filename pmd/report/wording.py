"""Phrases that the terminal, the page and the workbook share."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from pmd.report.formats import counted

_SLIVER = 0.1
_LIMITS = {
    "machine": "machine {}",
    "material": "material {}",
    "part": "stock of {} (cannot be made in time)",
    "minimum": "minimum shipment ({})",
    "margin": "not worth making",
    "search": "nothing: the search missed it",
    "overdue": "already overdue",
}


class AgainstBook(NamedTuple):
    """What a plan earns less than the margin of every open line, and the least that any could."""

    lost: float
    least: float


def limit(limited_by: object, name: object) -> str:
    """What holds a line up. Blank for a line that nothing does."""
    if not isinstance(limited_by, str):
        return ""
    phrase = _LIMITS.get(limited_by, f"{limited_by} {{}}")
    return phrase.format(name) if isinstance(name, str) else phrase.split(" ({")[0].format("")


def objective(run: Mapping[str, Any]) -> str:
    """The name of what a run maximised. A single day without costs has only throughput."""
    return "Throughput" if run["days"] == 1 and run["value"] == run["throughput"] else "Value"


def against_book(run: Mapping[str, Any]) -> AgainstBook | None:
    """Where costs are a sliver of the margin, a gap on value hides how much of them is in doubt."""
    lost = round(run["book"] - run["value"], 6)
    if objective(run) != "Value" or not 0 < lost < _SLIVER * run["book"]:
        return None
    return AgainstBook(lost, min(max(run["book"] - run["bound"], 0), lost))


def changed_lines(by_label: Mapping[str, int]) -> str:
    return ", ".join(f"{count:,} {label}" for label, count in by_label.items()) or "none changed"


def repeats(count: int) -> str:
    runs = "run" if count == 1 else counted(count, "run")
    return f"The last {runs} changed nothing, so this is the change before."


def without_blank_columns(
    rows: Sequence[Mapping[str, Any]],
) -> tuple[tuple[str, ...], list[tuple[str, ...]]]:
    """Headers and cells for the terminal, which has no room to spare."""
    headers = tuple(name for name in (rows[0] if rows else ()) if any(row[name] for row in rows))
    return headers, [tuple(row[name] or "" for name in headers) for row in rows]
