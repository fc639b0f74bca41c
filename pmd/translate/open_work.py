"""What is left of open work orders and released lots."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pmd.domain.open_time import spans_by_name
from pmd.domain.plant import Plant
from pmd.model import Problem
from pmd.model.clock import DAY, NOBODY
from pmd.translate.arrays import moments
from pmd.translate.items import Catalogue


class Step(NamedTuple):
    name: str
    number: int
    options: dict[str, int]  # by machine
    wait: int


@dataclass
class Remaining:
    """A step that a work order has yet to pass."""

    step: Step
    lots: int
    option: int = NOBODY
    is_running: bool = False
    pinned_at: int = NOBODY
    frozen_at: int = NOBODY
    source: tuple[str, int] | None = None  # the file and row that fixed it


@dataclass
class Work:
    name: str
    item: int
    status: str
    lots: int
    pieces: int
    drawing: int
    steps: list[Remaining] = field(default_factory=list)
    is_under_way: bool = False
    not_before: int = 0
    due: int | None = None
    line: int = NOBODY


class Routes:
    """Each item's steps, made when first asked for."""

    def __init__(self, steps: pd.DataFrame) -> None:
        self._items = steps["item_number"].to_numpy(np.int64)
        self._rows = steps[["step", "step_number", "machine", "wait_minutes"]].to_numpy(object)

    def __getitem__(self, item: int) -> list[Step]:
        route: dict[str, Step] = {}
        for option in range(*np.searchsorted(self._items, (item, item + 1))):
            name, number, machine, wait = self._rows[option]
            step = route.setdefault(name, Step(name, number, {}, math.ceil(60 * wait)))
            step.options.setdefault(machine, option)
        return list(route.values())


def open_orders(
    plant: Plant, catalogue: Catalogue, problem: Problem, routes: Routes, now: int
) -> Iterator[Work]:
    orders, reports = plant.work_orders, defaultdict[Any, list[Any]](list)
    progress = plant.progress.assign(moment=moments(plant.progress["at"], plant.day, -DAY << 12))
    for report in progress.itertuples():
        reports[report.work_order].append(report)
    lines: dict[tuple[Any, ...], int] = {}
    named = plant.orders[plant.orders["order_id"].isin(orders["order_id"])]
    for number, order_id, line in named[["order_id", "line"]].itertuples():
        item = problem.line_item[number]
        lines[order_id, item, line] = number
        lines.setdefault((order_id, item), number)
    items, not_before = catalogue.numbers(orders["item"], "part"), orders["not_before"]
    items = np.where(items < 0, catalogue.numbers(orders["item"], "product"), items)
    down = _machines_down(plant, now) if progress["running"].any() else set()
    rows: Any = zip(orders.itertuples(), items, moments(not_before, plant.day), strict=True)
    for row, item, earliest in rows:
        own, size, ordered = reports[row.work_order], problem.item_lot_size[item], row.quantity
        work = Work(row.work_order, item, "open", 0, 0, 0, not_before=max(0, earliest))
        for step, pieces in _left(routes[item], ordered, own):
            here = [report for report in own if report.step == step.name]
            if pieces <= 0:  # Its wait began with its last report.
                waited = max((report.moment + step.wait for report in here), default=0)
                work.not_before = max(work.not_before, waited)
                continue
            work.steps.append(left := Remaining(step, math.ceil(pieces / size)))
            work.lots, work.pieces = max(work.lots, left.lots), math.floor(pieces)
            for report in here:
                if report.running and report.machine in step.options:
                    left.is_running = report.machine not in down
                    left.option = step.options[report.machine]
                    left.source = report.file, report.row
        work.is_under_way = bool(own)
        work.drawing = 0 if own or row.issued else math.ceil(ordered)
        work.line = lines.get(
            (row.order_id, item, row.line), lines.get((row.order_id, item), NOBODY)
        )
        if work.steps:
            yield work


def _left(route: list[Step], ordered: Any, reports: list[Any]) -> list[tuple[Step, Any]]:
    """The pieces that have yet to pass each step."""
    left, passed, is_passed = [], 0, False
    scrapped = sum(report.scrapped for report in reports)
    for step in reversed(route):
        here = [report for report in reports if report.step == step.name]
        passed = max(passed, sum(report.quantity for report in here))
        # A running step implies the whole of each earlier one that has no report.
        left.append((step, 0 if is_passed and not here else ordered - passed - scrapped))
        is_passed |= any(report.running for report in here)
        lost = sum(report.scrapped for report in here)
        passed, scrapped = passed + lost, scrapped - lost
    ends = next((at for at, (_, pieces) in enumerate(left) if pieces <= 0), len(left))
    return [(step, pieces if at < ends else 0) for at, (step, pieces) in enumerate(left)][::-1]


def _machines_down(plant: Plant, now: int) -> set[str]:
    """Now, or when their next shift begins."""
    shifts, down = spans_by_name(plant.shifts, plant.day), set()
    for machine, spans in spans_by_name(plant.downtime, plant.day).items():
        resumes = next((max(opens, now) for opens, closes in shifts[machine] if closes > now), now)
        if any(first <= resumes < last for first, last in spans):
            down.add(machine)
    return down


def released_lots(
    problem: Problem, routes: Routes, by_days: np.ndarray, names: list[str]
) -> Iterator[Work]:
    """Lots that have come equally far, and go on by the same machines, share a work order.

    One that has passed every step has none left.
    """
    for item in np.flatnonzero(problem.item_released).tolist():
        route, cuts = routes[item], {0, int(problem.item_released[item])}
        done, ends = [0] * (len(route) + 1), {}
        for at, step in reversed(list(enumerate(route))):
            options = np.array([x for x in step.options.values() if by_days[x] >= 0], np.int64)
            own = problem.step_done[problem.option_step[by_days[options]]]
            done[at] = own.max(initial=done[at + 1])
            ends[at] = options, done[at] + problem.option_released[by_days[options]].cumsum()
            cuts |= {done[at], *ends[at][1].tolist()}
        for first, end in pairwise(sorted(cuts)):
            pieces, has_begun = (end - first) * problem.item_lot_size[item], first < done[0]
            work = Work(
                f"released-{names[item]}-{first + 1}",
                item,
                "released",
                end - first,
                pieces,
                pieces * (not has_begun),
                due=DAY,
            )
            work.is_under_way = has_begun
            for at, step in enumerate(route):
                if first >= done[at]:
                    options, reach = ends[at]
                    option = np.append(options, NOBODY)[np.searchsorted(reach, first, "right")]
                    work.steps.append(Remaining(step, work.lots, option))
            yield work
