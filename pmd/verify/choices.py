"""What a plan chooses beyond its lots and shipments: substitutions, and stock to set aside."""

import math
from collections import Counter, defaultdict
from typing import NamedTuple

from pmd.domain.result import Result
from pmd.verify.plant_facts import Amount, Key, PlantFacts, rows


class Substitution(NamedTuple):
    component: Key
    substitute: Key
    pieces: int
    ratio: Amount  # None if it is not allowed


class Choices:
    """Trusts only the names and `pieces` of substitutions, and forecast_cover's `set_aside`."""

    def __init__(self, facts: PlantFacts, result: Result) -> None:
        self._facts = facts
        self.set_aside: defaultdict[Key, Counter[int]] = defaultdict(Counter)
        for day, name, units in rows(
            facts.numbered(result.forecast_cover, "day"), "day", "product", "set_aside"
        ):
            self.set_aside[facts.sold_as[name]][day] += round(units)
        ratios = {row[:3]: row[3] for row in facts.substitutes}
        self.substitutions: defaultdict[tuple[Key, int, str], list[Substitution]] = defaultdict(
            list
        )
        """By parent, day and work order, which is "" in a plan by days."""
        table = facts.numbered(result.substitutions, "day").fillna({"work_order": ""})
        for parent, day, order, *names, pieces in rows(
            table, "parent", "day", "work_order", "component", "substitute", "pieces"
        ):
            ratio = ratios.get((parent, *names), ratios.get(("", *names)))
            use = Substitution(facts.named[names[0]], facts.named[names[1]], pieces, ratio)
            self.substitutions[facts.named[parent], day, order].append(use)

    def aside_by(self, key: Key, day: int) -> int:
        own = self.set_aside.get(key)
        return sum(units for when, units in own.items() if when <= day) if own else 0

    def kept(self, key: Key, day: int) -> int:
        """The whole units that are not spare at the end of that day, though no order takes them."""
        whole: int = math.ceil(self._facts.items[key].safety_stock)
        return whole + self.aside_by(key, day)

    def each(self, parent: Key, day: int, component: Key) -> Amount:
        return sum(each for item, each in self._facts.bill(parent, day) if item == component)

    def drawn(
        self, key: Key, day: int, pieces: int, work_order: str = ""
    ) -> list[tuple[Key, Amount]]:
        amounts = [(component, pieces * each) for component, each in self._facts.bill(key, day)]
        if not (uses := self.substitutions.get((key, day, work_order))):
            return amounts
        totals: defaultdict[Key, Amount] = defaultdict(int)
        for component, amount in amounts:
            totals[component] += amount
        for use in uses:
            replaced = use.pieces * self.each(key, day, use.component)
            totals[use.component] -= replaced
            totals[use.substitute] += replaced * (use.ratio or 0)
        return list(totals.items())
