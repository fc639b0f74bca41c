"""progress.csv: the pieces that have passed each step, and the steps that are running."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from datetime import datetime

import pandas as pd

from pmd.ingest.formats.cells import map_distinct
from pmd.ingest.messages import listed, quoted, suggestions
from pmd.ingest.sheets.rows import Rows
from pmd.ingest.tables.floor.work_orders import leave_out_stale, with_origin
from pmd.ingest.tables.machines import Machines
from pmd.ingest.tables.references import Catalogue
from pmd.ingest.tables.steps import Routes
from pmd.ingest.values.numbers import AMBIGUOUS


@dataclass
class _Report:
    row: int
    work_order: str
    step: str
    quantity: int
    scrapped: int
    machine: str | None
    at: datetime | None
    running: bool
    finished: bool


def progress_table(
    rows: Rows,
    work_orders: pd.DataFrame,
    listed_too: Collection[str],
    routes: Routes,
    machines: Machines,
    catalogue: Catalogue,
) -> pd.DataFrame:
    """`listed_too` names the work orders that were left out."""
    work_orders = work_orders.dropna(subset="work_order")
    items = dict(zip(work_orders["work_order"], work_orders["item"], strict=True))
    ordered = dict(zip(work_orders["work_order"], work_orders["quantity"], strict=True))
    names = rows.values["work_order"]
    rows.leave_out(names.isin(listed_too) & ~names.isin(items), "the work order is not open")
    _count_pieces(rows, items, catalogue)
    reports = _sound_reports(rows, items, routes)
    by_order: dict[str, list[_Report]] = defaultdict(list)
    for report in reports:
        by_order[report.work_order].append(report)
    for name, own in by_order.items():
        _apply_corrections(rows, own)
        _fill_finished(own, int(ordered[name] or 0), routes.steps(items[name]))
        _follow_steps(rows, own, int(ordered[name] or 0), routes.steps(items[name]))
    _settle_running(rows, [report for report in reports if report.running], items, routes, machines)
    table = pd.DataFrame(map(vars, reports), columns=list(_Report.__annotations__), dtype=object)
    origin = with_origin(rows).loc[table["row"].tolist()]
    return table.assign(file=origin["file"].tolist(), row=origin["row"].tolist())


def _count_pieces(rows: Rows, items: Mapping[str, str], catalogue: Catalogue) -> None:
    rows.values["item"] = map_distinct(items.get, rows.values["work_order"])
    for column in rows.values.columns.intersection(["quantity", "scrapped"]):
        rows.values[column] = catalogue.converted(rows, rows.values[column], "item", "parts")


def _fill_finished(reports: list[_Report], ordered: int, steps: list[str]) -> None:
    """A step that is finished, with no quantity, has passed all that was not scrapped."""
    for report in (report for report in reports if report.finished):
        if not any(other.quantity for other in reports if other.step == report.step):
            so_far = steps[: steps.index(report.step) + 1]
            report.quantity = max(ordered - sum(x.scrapped for x in reports if x.step in so_far), 0)


def _sound_reports(rows: Rows, items: Mapping[str, str], routes: Routes) -> list[_Report]:
    """Without a row, its work is planned again, which breaks no promise."""
    if unclear := [
        fault for fault in rows.faults if fault.column_name == rows.sheet.layout.header("at")
    ]:
        message = f"{unclear[0].message}; the rows count, in the order of the file"
        rows.warnings.append(replace(unclear[0], severity="warning", message=message))
        rows.forgive(rows.values.index, ["at"])
        rows.values["at"] = None
    faulty = rows.demote_faults("left out: ", unless=AMBIGUOUS)
    hints = suggestions(set(rows.values["work_order"].dropna()) - items.keys(), items)
    says_no_quantity = rows.is_blank("quantity")
    is_finished = rows.column("finished").eq(True)
    reports = []
    columns = ("work_order", "step", "quantity", "scrapped", "machine", "at", "running")
    for row, name, written, good, scrapped, machine, at, running in rows.records(*columns):
        if row in faulty:
            continue
        if name not in items:
            message = f"{quoted(name)} is no open work order{hints[name]}"
            leave_out_stale(rows, row, "work_order", message, "unknown work order")
        elif not (steps := routes.spellings(written, items[name])):
            leave_out_stale(rows, row, "step", routes.no_step(written, items[name]), "unknown step")
        else:
            running = bool(machine and (says_no_quantity[row] if running is None else running))
            counts = int(good or 0), int(scrapped or 0)
            reports.append(
                _Report(row, name, steps[0], *counts, machine, at, running, is_finished[row])
            )
    return reports


def _apply_corrections(rows: Rows, reports: list[_Report]) -> None:
    """A number below 0 takes back what other rows report at that step."""
    for column in ("quantity", "scrapped"):
        for correction in [report for report in reports if getattr(report, column) < 0]:
            rest = -getattr(correction, column)
            setattr(correction, column, 0)
            for report in reversed(reports):
                if report.step == correction.step and getattr(report, column) > 0:
                    taken = min(rest, getattr(report, column))
                    setattr(report, column, getattr(report, column) - taken)
                    rest -= taken
            if rest:
                message = "takes back more than was reported at this step, so none counts there"
                rows.warn(correction.row, column, message, "less than nothing")


def _follow_steps(rows: Rows, reports: list[_Report], ordered: int, steps: list[str]) -> None:
    good, scrapped = Counter[str](), Counter[str]()
    for report in reports:
        good[report.step] += report.quantity
        scrapped[report.step] += report.scrapped
    passed, lost, is_told = 0, scrapped.total(), False
    for step in reversed(steps):  # A report at a later step implies the earlier ones.
        passed = max(passed, good[step])
        own = [report for report in reports if report.step == step]
        if passed + lost > ordered and good[step] + scrapped[step] and not is_told:
            message = (
                f"{passed + lost:,} pieces of {quoted(own[0].work_order)} are reported as good at "
                f"step {step} or as scrapped by then, of {ordered:,} ordered; the step counts "
                "as done"
            )
            rows.warn(own[-1].row, "quantity", message, "more reported than ordered")
            is_told = True
        for report in own:
            report.running &= passed + lost < ordered
        passed, lost = passed + scrapped[step], lost - scrapped[step]


def _settle_running(
    rows: Rows, running: list[_Report], items: Mapping[str, str], routes: Routes, machines: Machines
) -> None:
    """The latest report counts, for a step and for a machine."""
    running.sort(key=lambda report: (report.at or datetime.min, report.row), reverse=True)
    seen: set[tuple[str, str]] = set()
    busy: dict[str, _Report] = {}
    for report in running:
        report.running = False
        if (report.work_order, report.step) in seen:
            continue
        seen.add((report.work_order, report.step))
        able = routes.machines(items[report.work_order], report.step)
        meant = [name for name in machines.members(report.machine or "") if name in able]
        if free := [name for name in meant if name not in busy]:
            report.running, report.machine, busy[free[0]] = True, free[0], report
            continue
        if meant:
            other = busy[meant[0]]
            cause = (
                f"is running step {other.step} of {quoted(other.work_order)}, by the later report "
                f"in row {rows.sheet.file_row(other.row)}"
            )
        else:
            cause = (
                f"is not a machine for this step, which has {listed(filter(None, able)) or 'none'}"
            )
        message = f"{quoted(report.machine)} {cause}; this step is planned as not yet set up"
        rows.warn(report.row, "machine", message, "not running")
