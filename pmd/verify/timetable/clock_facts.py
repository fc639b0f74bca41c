"""A plant's calendars, needs, changeovers and open work. Moments are seconds from its start."""

import math
from bisect import bisect_right
from collections import defaultdict
from fractions import Fraction
from itertools import accumulate, product
from typing import Any, NamedTuple

import pandas as pd

from pmd.verify.plant_facts import Amount, Key, PlantFacts, rows

DAY = 86_400
Spans = list[tuple[int, int]]


class OpenOrder(NamedTuple):
    item: str
    left: dict[str, Amount]  # by step, the pieces that have yet to pass it
    drawing: int
    is_under_way: bool
    not_before: int


class ClockFacts:
    def __init__(self, facts: PlantFacts) -> None:
        self.facts, plant = facts, facts.plant
        self.end = facts.days * DAY
        self.now = self.moments(pd.Series([plant.now], dtype="datetime64[s]"))[0] or 0
        self.count = {x: Fraction(count) for x, count in rows(plant.resources, "resource", "count")}
        self._names = {name: [name] for name in plant.capacity["machine"]}
        self.set_up_for: dict[str, str] = {}
        for column in "like", "group", "set_up_for":
            for machine, name in rows(plant.machines, "machine", column):
                if isinstance(name, str) and column == "set_up_for":
                    self.set_up_for[machine] = name
                elif isinstance(name, str) and machine in self._names:
                    self._names[machine].append(name)
        self._shifts, self.downtime = self._spans(plant.shifts), self._spans(plant.downtime)
        self._calendars: dict[tuple[str, ...], tuple[list[int], list[int], list[int]]] = {}
        self._needs = defaultdict(list)
        needs = plant.needs.fillna({"machine": "*", "item": "", "step": "", "during": ""})
        for item, *need in rows(needs, "item", "resource", "machine", "step", "during", "quantity"):
            self._needs[item].append(need)
        self._changeovers: defaultdict[str, dict[Any, Any]] = defaultdict(dict)
        columns = "attribute", "machine", "from_value", "to_value", "minutes"
        for attribute, *key, minutes, cost in rows(plant.changeovers, *columns, "cost"):
            self._changeovers[attribute][tuple(key)] = Fraction(minutes), Fraction(cost)
        self._values = {
            x[:2]: x[2] for x in rows(plant.item_attributes, "item", "attribute", "value")
        }
        self.open_orders = self._open_orders()

    def moments(self, times: pd.Series) -> list[Any]:
        """None for one that is missing."""
        seconds = (times - pd.Timestamp(self.facts.plant.day).as_unit("s")).dt.total_seconds()
        return [None if math.isnan(x) else int(x) for x in seconds.tolist()]

    def worked(self, names: tuple[str, ...], first: int, last: int) -> int:
        """The seconds between two moments in which all of these are open."""
        if names not in self._calendars:
            spans = [(0, self.end)]
            for name in names:
                spans = _common(spans, self._shifts[name])
                for closes, opens in self.downtime[name]:
                    spans = _common(spans, [(0, closes), (opens, self.end)])
            lengths = accumulate((last - first for first, last in spans), initial=0)
            self._calendars[names] = [x[0] for x in spans], [0, *(x[1] for x in spans)], [*lengths]
        opens_at, closes_at, so_far = self._calendars[names]
        early, late = bisect_right(opens_at, first), bisect_right(opens_at, last)
        before = so_far[early] - max(0, closes_at[early] - first)
        return so_far[late] - max(0, closes_at[late] - last) - before

    def needs(self, item: str, step: str, machine: str, during: str) -> dict[str, Fraction]:
        found = {
            resource: quantity
            for resource, where, at, when, quantity in self._needs[""] + self._needs.get(item, [])
            if where in (*self._names[machine], "*") and at in ("", step) and when in ("", during)
        }
        return {resource: Fraction(x) for resource, x in sorted(found.items()) if x}

    def changeover(self, machine: str, before: str, after: str) -> tuple[Fraction, Fraction]:
        """Minutes and cost."""
        minutes = cost = Fraction(0)
        for attribute, table in self._changeovers.items():
            old, new = (
                x if attribute == "item" else self._values.get((x, attribute), "")
                for x in (before, after)
            )
            pairs = [(old, new)] + [(old, "*"), ("*", new), ("*", "*")] * (old != new)
            keys = ((owner, *pair) for owner, pair in product([*self._names[machine], "*"], pairs))
            more = next((table[key] for key in keys if key in table), (0, 0))
            minutes, cost = minutes + more[0], cost + more[1]
        return minutes, cost

    def made_key(self, item: str) -> Key:
        key = self.facts.routed_as[item]
        return key if key in self.facts.made else self.facts.sold_as[item]

    def _spans(self, table: pd.DataFrame) -> defaultdict[str, Spans]:
        spans: defaultdict[str, Spans] = defaultdict(list)
        times = (self.moments(table[x]) for x in ("starts_at", "ends_at"))
        for name, first, last in zip(table["name"].tolist(), *times, strict=True):
            spans[name].append((first, last))
        return spans

    def _open_orders(self) -> dict[str, OpenOrder]:
        plant, reports, found = self.facts.plant, defaultdict(list), {}
        columns = "step", "quantity", "scrapped", "running"
        for name, *report in rows(plant.progress, "work_order", *columns):
            reports[name].append(report)
        orders = rows(plant.work_orders, "work_order", "item", "quantity", "issued")
        earliest = self.moments(plant.work_orders["not_before"])
        for (name, item, ordered, issued), not_before in zip(orders, earliest, strict=True):
            steps, own = self.facts.steps.get(self.made_key(item)) or [""], reports[name]
            good, lost = (
                [sum(x[at] for x in own if x[0] == step) for step in steps] for at in (1, 2)
            )
            running = max((steps.index(x[0]) for x in own if x[3]), default=0)
            left: dict[str, Amount] = {}
            for at, step in enumerate(steps):
                passed = max(good[x] + sum(lost[at + 1 : x + 1]) for x in range(at, len(steps)))
                pieces = ordered - passed - sum(lost[: at + 1])
                is_implied = at < running and all(x[0] != step for x in own)
                left = {} if pieces <= 0 or is_implied else left | {step: pieces}
            drawing = 0 if own or issued else math.ceil(ordered)
            found[name] = OpenOrder(item, left, drawing, bool(own), not_before or 0)
        return found


def _common(first: Spans, second: Spans) -> Spans:
    return [(max(a, c), min(b, d)) for a, b in first for c, d in second if max(a, c) < min(b, d)]
