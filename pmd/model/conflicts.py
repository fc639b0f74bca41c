"""Which machines keep a day's extra lots from fitting, and by how many minutes."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from pmd.model.placing import (
    Allowance,
    Free,
    Option,
    Placement,
    Work,
    competing,
    lots_that_fit,
    place,
    place_greedily,
)

SEVERAL = -1


class Conflict(NamedTuple):
    machine: int
    option: int
    """The option that has no room, or `SEVERAL` if more than one step shares the blame."""
    needed: int
    alone: bool
    """Whether one step lacks room even if no other takes any."""


def conflicts(steps: list[Work], free: Free, allowance: Allowance) -> Iterator[Conflict]:
    """There are none if the steps all fit."""
    without_choice = defaultdict(list)
    undecided = []
    for work in steps:
        if len(work.options) == 1:
            without_choice[work.options[0].resource].append(work)
        elif lots_that_fit(work, free) < work.lots:
            for option, needed in _needs(work, free, []):
                yield Conflict(option.resource, option.number, needed, alone=True)
        else:
            undecided.append(work)
    for resource, works in without_choice.items():
        needs = [work.options[0].takes(work.lots) for work in works]
        if sum(needs) <= free[resource]:
            undecided += works
        else:
            number = works[0].options[0].number if len(works) == 1 else SEVERAL
            alone = max(needs) > free[resource]
            yield Conflict(resource, number, sum(needs), alone)
    yield from _between(undecided, free, allowance)


def _between(steps: list[Work], free: Free, allowance: Allowance) -> Iterator[Conflict]:
    """The machines of steps that fit one by one but not together."""
    for group in competing(steps):
        if len(group) > 1 and place(group, free, allowance) is None:
            needs = _needs_of_conflict(group, free, allowance) or _needs_of_greedy_pass(group, free)
            for resource, needed in needs.items():
                yield Conflict(resource, SEVERAL, needed, alone=False)
            elsewhere = [w for w in group if all(x.resource not in needs for x in w.options)]
            if needs and not allowance.is_spent:
                yield from _between(elsewhere, free, allowance)


def _needs_of_conflict(steps: list[Work], free: Free, allowance: Allowance) -> dict[int, int]:
    """By resource, an amount with which the steps would fit. Empty if that takes too much search.

    They are first cut to a set that does not fit, but would without any one of its steps. More of
    any one of their machines ends that conflict, so none of those machines has room.
    """

    def placed_without(work: Work) -> Placement | None:
        allowance.spend(steps)
        return place(_without(steps, work), free, allowance)

    for work in list(steps):
        if allowance.is_spent:
            return {}
        if placed_without(work) is None:
            steps = _without(steps, work)
    least: dict[int, int] = {}
    for work in steps:
        for option, needed in _needs(work, free, placed_without(work) or []):
            if needed > free[option.resource]:
                least[option.resource] = min(needed, least.get(option.resource, needed))
        if allowance.is_spent:
            return {}
    return least


def _needs_of_greedy_pass(steps: list[Work], free: Free) -> dict[int, int]:
    """By resource, an amount with which the first step that gets stuck would fit."""
    placed, stuck = place_greedily(steps, free)
    needs = _needs(stuck, free, placed) if stuck else []
    return {option.resource: needed for option, needed in needs}


def _without(steps: list[Work], work: Work) -> list[Work]:
    return [other for other in steps if other is not work]


def _needs(work: Work, free: Free, others: Placement) -> Iterator[tuple[Option, int]]:
    """What each option's resource would need, for `others` and the lots that fit nowhere else."""
    taken = dict.fromkeys((option.resource for option in work.options), 0)
    for option, lots in others:
        if option.resource in taken:
            taken[option.resource] += option.takes(lots)
    fitting = [
        option.lots_within(free[option.resource] - taken[option.resource], work.lots)
        for option in work.options
    ]
    left_over = work.lots - sum(fitting)
    for option, lots in zip(work.options, fitting, strict=True):
        yield option, taken[option.resource] + option.takes(lots + left_over)
