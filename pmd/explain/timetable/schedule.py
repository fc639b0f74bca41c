"""A timetable with its names, and the figures that several tables need."""

from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from pmd.model import Counts
from pmd.model.clock import DAY, NEVER, Spans, worked_by
from pmd.model.timetable import Timetable
from pmd.solvers.timetable.allocation import allocate
from pmd.solvers.timetable.shop import Shop
from pmd.translate import Translation


class Schedule:
    def __init__(self, translation: Translation, timetable: Timetable) -> None:
        self.translation, self.plant = translation, translation.plant
        self.problem, self.clock = translation.problem, translation.problem.on_the_clock
        self.timetable = timetable = _named(translation, timetable)
        self.orders, self.operations = timetable.orders, timetable.operations
        self.order = timetable.operation_order
        self.machine = self.clock.option_machine[self.operations.option]
        assert translation.firm is not None
        self.firm = translation.firm
        self.status = np.array([*self.firm.status, "proposed"], object)[self.orders.firm]
        self.shop = Shop(self.problem)
        self.allocation = allocate(self.shop, timetable)

    def times(self, moments: Counts) -> pd.Series:
        """Missing beyond the horizon."""
        times = np.datetime64(self.plant.day, "s") + moments.clip(max=self.clock.horizon)
        return pd.Series(times).where(moments <= self.clock.horizon)

    def worked(self, phase: str, operations: Counts, first: Counts, last: Counts) -> Counts:
        """The seconds of each operation's setup or run that fall between two moments."""
        own = self.operations
        begins, ends = (own.setup_at, own.starts) if phase == "setup" else (own.starts, own.ends)
        calendar = self.shop.arrays[f"option_{phase}_calendar"][own.option[operations]]
        spans: Spans = self.shop.calendars
        since, until = (
            worked_by(spans, calendar, x[operations].clip(first, last)) for x in (begins, ends)
        )
        return np.asarray((until - since) * (self.machine[operations] >= 0), np.int64)

    @cached_property
    def seconds(self) -> tuple[Counts, Counts]:
        """By operation: of its setup and of its run, within the horizon."""
        every = np.arange(len(self.order))
        first, last = every * 0, every * 0 + self.clock.horizon
        return self.worked("setup", every, first, last), self.worked("run", every, first, last)

    @cached_property
    def operation_days(self) -> tuple[Counts, Counts]:
        """Each operation with each day on which it has its machine."""
        own, days = self.operations, self.problem.days
        begun = np.flatnonzero((own.starts < NEVER) & (self.machine >= 0))
        first = (own.setup_at[begun] // DAY).clip(max=days - 1)
        counts = (own.ends[begun] // DAY).clip(max=days - 1) + 1 - first
        of = np.repeat(np.arange(len(begun)), counts)
        return begun[of], np.arange(len(of)) + (first - (counts.cumsum() - counts))[of]

    @cached_property
    def served(self) -> pd.DataFrame:
        """Each work order with each line that it serves, at any level: `order` and `line`."""
        allocation, count = self.allocation, len(self.orders.item)
        arcs = pd.DataFrame({"order": allocation.supplier, "taker": allocation.taker})
        arcs = arcs[arcs["order"] < count].drop_duplicates()
        lines = allocation.shipments.line
        front = pd.DataFrame({"taker": count + np.arange(len(lines)), "line": lines})
        found: list[pd.DataFrame] = []
        while not found or len(front):
            found.append(arcs.merge(front, on="taker")[["order", "line"]].drop_duplicates())
            front = found[-1].rename(columns={"order": "taker"})
        pairs = pd.concat(found).drop_duplicates()
        pairs = pairs.assign(due=self.clock.line_due[pairs["line"]])
        return pairs.sort_values(["order", "due", "line"], ignore_index=True)


def _named(translation: Translation, timetable: Timetable) -> Timetable:
    """In order of start, with a new name for each work order that has none."""
    timetable = timetable.with_orders(np.argsort(timetable.orders.starts, kind="stable"))
    names, prefix = timetable.orders.name.copy(), f"PMD-{translation.plant.day:%y%m%d}-"
    taken = [*names, *translation.plant.work_orders["work_order"]]
    serials = (x.removeprefix(prefix) for x in taken if x.startswith(prefix))
    last = max(
        [
            translation.latest.last_serial if translation.latest else 0,
            *(int(x) for x in serials if x.isdecimal()),
        ]
    )
    new = np.flatnonzero(names == "")
    names[new] = [f"{prefix}{last + number + 1:04}" for number in range(len(new))]
    return replace(timetable, orders=timetable.orders._replace(name=names))
