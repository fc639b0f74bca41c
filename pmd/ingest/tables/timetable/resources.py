"""resources.csv and needs.csv: tools and crews, and which work holds them."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, reduce
from typing import Literal, NamedTuple

import pandas as pd

from pmd.domain.errors import Issue
from pmd.domain.open_time import Spans
from pmd.ingest.formats.cells import Broken, Cell
from pmd.ingest.messages import listed, quoted
from pmd.ingest.sheets.rows import Rows, serial_key
from pmd.ingest.tables.references import Catalogue
from pmd.ingest.tables.steps import Routes
from pmd.ingest.tables.timetable.names import MachineNames, check_among
from pmd.ingest.values.exact import Amount, shown
from pmd.ingest.vocabulary.words import fold

_PHASES = {"setup": "setup", "changeover": "setup", "run": "run", "both": None, "setupandrun": None}
_COLUMNS = ["resource", "machine", "item", "step", "quantity", "during"]


class _Need(NamedTuple):
    row: int
    resource: str
    machine: str | None
    item: str | None
    step: str | None
    quantity: Amount | None
    during: str | None


def resource_counts(rows: Rows | None) -> dict[str, Amount | None]:
    records = rows.records("resource", "count") if rows else ()
    return {name: count for _, name, count in records if name is not None}


def needs_table(
    rows: Rows,
    counts: Mapping[str, Amount | None],
    machines: MachineNames,
    catalogue: Catalogue,
    routes: Routes,
) -> pd.DataFrame:
    check_among(rows, "resource", counts, "is not in resources.csv", "; add it there")
    machines.check(rows)
    catalogue.check_known(rows, "item", "parts")
    rows.values["during"] = rows.convert("during", rows.column("during"), _phase)
    records = []
    for need in map(_Need._make, rows.records(*_COLUMNS)):
        quantity, count = 1 if need.quantity is None else need.quantity, counts.get(need.resource)
        if count is not None and quantity > count:
            message = (
                f"needs {shown(quantity)} of {quoted(need.resource)}, and resources.csv has "
                f"{shown(count)}, so this work could never be done; correct one of the two"
            )
            rows.fault(need.row, "quantity", message, "more than there is")
        steps = routes.spellings(need.step, need.item) if need.step else [None]
        if not steps:
            rows.fault(need.row, "step", routes.no_step(need.step, need.item), "unknown step")
        records += [need._replace(step=step) for step in steps]
    return pd.DataFrame(records, columns=["row", *_COLUMNS], dtype=object)


def _phase(cell: Cell) -> str | Broken | None:
    message = f"{quoted(cell)} is neither setup nor run; leave it blank for both"
    return _PHASES.get(fold(cell), Broken(message))


def never_together(
    rows: Rows,
    needs: pd.DataFrame,
    options: pd.DataFrame,
    machines: MachineNames,
    calendars: Sequence[Mapping[str, Spans]],
) -> Iterator[Issue]:
    """Steps whose machine and resources are never open at once. `calendars` holds the horizon's
    spans, and then the usual week's."""
    held = _holders(needs, machines)

    @cache
    def meet(names: tuple[str, ...]) -> bool:
        if not any(spans.get(names[0]) for spans in calendars):
            return True  # A machine that is simply down is not the resources' fault.
        return any(reduce(_common, (spans.get(n, []) for n in names)) for spans in calendars)

    stuck: dict[tuple[str, str], list[tuple[int, tuple[str, ...]] | None]] = defaultdict(list)
    figures = options[["item", "step", "machine", "setup_minutes", "minutes_per_lot"]]
    for item, step, machine, *lengths in figures.to_numpy().tolist():
        obstacle = None
        for phase, length in zip(("setup", "run"), lengths, strict=True):
            own = held(item, step, machine, phase) if length else []
            if own and not meet(names := (machine, *sorted({need.resource for need in own}))):
                obstacle = (own[-1].row, names)
        stuck[item, step].append(obstacle)
    told: set[object] = set()
    for (item, step), obstacles in stuck.items():
        for row, names in (found for found in filter(None, obstacles) if found[1] not in told):
            is_never = all(obstacles) and bool(calendars[-1].get(names[0]))
            message = (
                f"{listed(names)} are never at work at the same time, so step {step} of "
                f"{quoted(item)} cannot be done on {quoted(names[0])}; give them hours in common"
            )
            told.update([names] * is_never)
            severity: Literal["error", "warning"] = "error" if is_never else "warning"
            if is_never or (row, names) not in told:
                yield rows.sheet.issue(row, "resource", message, "calendars never meet", severity)
            told.add((row, names))


def _holders(needs: pd.DataFrame, machines: MachineNames) -> Callable[..., list[_Need]]:
    by_owner: dict[tuple[str | None, str | None], list[_Need]] = defaultdict(list)
    for need in map(_Need._make, needs.to_numpy().tolist()):
        for machine in machines.meant(need.machine) if need.machine else [None]:
            by_owner[need.item, machine].append(need)

    def held(item: str, step: str, machine: str, phase: str) -> list[_Need]:
        owners = ((None, None), (None, machine), (item, None), (item, machine))
        return [
            need
            for owner in owners
            for need in by_owner.get(owner, ())
            if need.during in (None, phase) and serial_key(need.step or step) == serial_key(step)
        ]

    return held


def _common(first: Spans, second: Spans) -> Spans:
    return [(max(a, c), min(b, d)) for a, b in first for c, d in second if max(a, c) < min(b, d)]
