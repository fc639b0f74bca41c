"""The work that a timetable must have: open, released, pinned or frozen."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pmd.domain.errors import InputError, Issue
from pmd.domain.plant import Plant
from pmd.model import Counts, Problem
from pmd.model.arrays import totals
from pmd.model.clock import DAY, NOBODY, FirmOperations, FirmOrders, Spans, worked_by
from pmd.translate.arrays import moments, numbers
from pmd.translate.items import Catalogue
from pmd.translate.open_work import Remaining, Routes, Work, open_orders, released_lots


class Latest(NamedTuple):
    """The latest plan's tables, which pins and the frozen zone refer to."""

    work_orders: pd.DataFrame
    operations: pd.DataFrame
    frozen_hours: float = 0
    last_serial: int = 0  # of the work orders that were named on this planning day


class FirmWork(NamedTuple):
    orders: FirmOrders
    operations: FirmOperations
    running_step: Counts  # by machine
    status: list[str]  # by order
    sources: list[tuple[str, int] | None]  # by operation: the file and row that fixed it, if any
    finished: Counts  # by item: released pieces that have passed every step
    issues: list[Issue]


def firm_work(
    plant: Plant,
    catalogue: Catalogue,
    problem: Problem,
    steps: pd.DataFrame,
    now: int,
    open_time: Spans,
    latest: Latest | None,
) -> FirmWork:
    routes, machine = Routes(steps), steps["machine_number"].to_numpy(np.int64)
    named = {work.name: work for work in open_orders(plant, catalogue, problem, routes, now)}
    running_step = np.full(problem.machine_count, NOBODY)
    for left in (left for work in named.values() for left in work.steps if left.option >= 0):
        if machine[left.option] >= 0:
            running_step[machine[left.option]] = left.step.number
        if not left.is_running:  # Its machine is down, so the rest may move.
            left.option, left.source = NOBODY, None
    known = _Known(plant, catalogue, problem, routes, named, latest)
    issues = list(_pin(plant, known, now))
    if latest and latest.frozen_hours:
        _freeze(plant, known, latest, now, open_time)
    released = list(
        released_lots(
            problem, routes, steps["by_days"].to_numpy(np.int64), catalogue.items["item"].tolist()
        )
    )
    ended = np.array([(x.item, x.pieces) for x in released if not x.steps], np.int64).reshape(-1, 2)
    works = [*named.values(), *(work for work in released if work.steps)]
    lefts = [left for work in works for left in work.steps]

    def column(rows: list[Any], name: str, dtype: Any = np.int64) -> Any:
        return np.array([getattr(row, name) for row in rows], dtype)

    orders = FirmOrders(
        column(works, "name", object),
        column(works, "item"),
        column(works, "lots"),
        column(works, "pieces"),
        column(works, "drawing"),
        column(works, "is_under_way", bool),
        column(works, "not_before"),
        np.array([work.due or plant.days * DAY for work in works], np.int64),
        column(works, "line"),
        np.array([len(work.steps) for work in works], np.int64),
        column(works, "status", object) == "proposed",
    )
    operations = FirmOperations(
        column(lefts, "lots"),
        column(lefts, "option"),
        column(lefts, "is_running", bool),
        column(lefts, "pinned_at"),
        column(lefts, "frozen_at"),
    )
    return FirmWork(
        orders,
        operations,
        running_step,
        [work.status for work in works],
        [left.source for left in lefts],
        totals(ended[:, 0], ended[:, 1], problem.item_count),
        issues,
    )


class _Known:
    """Open work orders, and those that the latest plan proposed, which become firm when used."""

    def __init__(
        self,
        plant: Plant,
        catalogue: Catalogue,
        problem: Problem,
        routes: Routes,
        named: dict[str, Work],
        latest: Latest | None,
    ) -> None:
        self.named, self._problem, self._routes = named, problem, routes
        self.in_file = set(plant.work_orders["work_order"])
        self._proposed: dict[str, tuple[int, int]] = {}
        if latest:
            rows = latest.work_orders[latest.work_orders["status"] == "proposed"]
            items = made_numbers(catalogue, rows["item"])
            for name, item, lots in zip(rows["work_order"], items, rows["lots"], strict=True):
                if item >= 0 and name not in self.in_file:
                    self._proposed[name] = item, lots

    def find(self, name: str, step: str) -> tuple[Work | None, Remaining | None]:
        work = self.named.get(name)
        if work is None and name in self._proposed:
            item, lots = self._proposed[name]
            pieces = lots * self._problem.item_lot_size[item]
            steps = [Remaining(each, lots) for each in self._routes[item]]
            work = Work(name, item, "proposed", lots, pieces, pieces, steps)
        return work, next((x for x in work.steps if x.step.name == step), None) if work else None


def made_numbers(catalogue: Catalogue, names: pd.Series) -> Counts:
    """-1 for a name that is not that of a made item."""
    is_made = np.append(catalogue.items["is_made"].to_numpy(bool), False)
    part, product = (catalogue.numbers(names, kind) for kind in ("part", "product"))
    return np.where(is_made[part], part, np.where(is_made[product], product, NOBODY))


def _pin(plant: Plant, known: _Known, now: int) -> Iterator[Issue]:
    pins: Any = plant.pins.assign(moment=moments(plant.pins["starts_at"], plant.day))
    errors = []
    for pin in pins.itertuples():
        work, left = known.find(pin.work_order, pin.step)
        machine = pin.machine if isinstance(pin.machine, str) else None
        what, reason = f"step {pin.step} of {pin.work_order}", ""
        if work is None and pin.work_order not in known.in_file:
            reason = "it is neither an open work order nor in the latest plan"
        elif work is None or left is None:
            reason = "it has no such step left to do"
        elif left.is_running:
            reason = "it is running already"
        elif pd.notna(pin.starts_at) and pin.moment < now:
            reason = "its time has passed"
        elif pin.moment >= plant.days * DAY:
            reason = "its time is beyond the horizon"
        elif machine and machine not in left.step.options:
            message = f"{machine} cannot run {what}; {', '.join(left.step.options)} can"
            errors.append(Issue("error", pin.file, message, pin.row, "machine"))
        elif left.source:
            message = "{} is pinned in {}, row {} too; keep one".format(what, *left.source)
            errors.append(Issue("error", pin.file, message, pin.row))
        else:
            known.named[work.name] = work
            left.option = left.step.options[machine] if machine else NOBODY
            left.pinned_at, left.source = pin.moment, (pin.file, pin.row)
        if reason:
            message = f"the pin on {what} is dropped: {reason}"
            yield Issue("warning", pin.file, message, pin.row, kind="dropped pin")
    if errors:
        raise InputError(errors)


def _freeze(plant: Plant, known: _Known, latest: Latest, now: int, open_time: Spans) -> None:
    """A pin comes first, and a machine that no longer opens within the zone holds nothing."""
    rows, ends = latest.operations, now + round(latest.frozen_hours * 3600)
    start = moments(rows["starts_at"], plant.day, ends)
    machine = numbers(plant.capacity["machine"], rows["machine"])
    since, until = (
        worked_by(open_time, machine.clip(0), x.clip(now, ends)) for x in (start, start * 0 + ends)
    )
    rows = rows.assign(start=start)[(start < ends) & (machine >= 0) & (since < until)]
    overtaken = set(rows["work_order"][rows["start"] < now]) - known.in_file
    pinned = {name for name, x in known.named.items() if any(y.pinned_at >= 0 for y in x.steps)}
    frozen: Any = rows[~rows["work_order"].isin(overtaken | pinned)].sort_values("start")
    # Work that is behind its time keeps its order, at the front of the queue.
    for place, row in enumerate(frozen.itertuples()):
        work, left = known.find(row.work_order, row.step)
        if work and left and not left.source and row.machine in left.step.options:
            known.named[work.name] = work
            left.option = left.step.options[row.machine]
            left.frozen_at = row.start if row.start >= now else max(0, min(place, now - 1))
