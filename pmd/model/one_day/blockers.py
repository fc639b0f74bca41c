"""What stands between a plan and more units of a product, while its lots stay where they are."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

from pmd.model.one_day.placing import (
    Free,
    Option,
    Placement,
    Work,
    competing,
    lots_that_fit,
    place,
    place_greedily,
)
from pmd.model.one_day.slack import Slack

SEVERAL = -1


class Blocker(NamedTuple):
    kind: Literal["product", "part", "material", "machine"]
    number: int
    """Of the product, the part, or else the resource."""
    option: int
    """The option that has no room, or `SEVERAL` if more than one step shares the blame."""
    needed: int
    free: int
    alone: bool
    """Whether one part is blocked even if no other part takes anything."""


def blockers(slack: Slack, product: int, units: int) -> list[Blocker]:
    """All that blocks so many more units, the most telling first. Empty if they fit."""
    if slack.runs_out(product, units):
        needed, free = (count * slack.problem.scale for count in (units, slack.finished[product]))
        return [Blocker("product", product, SEVERAL, needed, free, alone=True)]

    found, steps = [], []
    for part, pieces, route in slack.shortfalls(product, units):
        steps += route
        if not route:
            found.append(Blocker("part", part, SEVERAL, pieces, slack.spare[part], alone=True))

    without_choice = defaultdict(list)
    undecided = []
    for work in steps:
        if len(work.options) == 1:
            without_choice[work.options[0].resource].append(work)
        elif lots_that_fit(work, slack.free) < work.lots:
            for option, needed in _needs(work, slack.free, []):
                found.append(_blocker(slack, option.resource, option.number, needed, alone=True))
        else:
            undecided.append(work)
    for resource, works in without_choice.items():
        needs = [work.lots * work.options[0].usage for work in works]
        if sum(needs) <= slack.free[resource]:
            undecided += works
        else:
            number = works[0].options[0].number if len(works) == 1 else SEVERAL
            alone = max(needs) > slack.free[resource]
            found.append(_blocker(slack, resource, number, sum(needs), alone=alone))
    found += _conflicts(slack, undecided)
    return sorted(found, key=lambda blocker: _rank(slack, blocker))


def _conflicts(slack: Slack, steps: list[Work]) -> Iterator[Blocker]:
    """The machines of steps that fit one by one but not together."""
    for group in competing(steps):
        if len(group) > 1 and place(group, slack.free, slack.allowance) is None:
            needs = _needs_of_conflict(slack, group) or _needs_of_greedy_pass(group, slack.free)
            for resource, needed in needs.items():
                yield _blocker(slack, resource, SEVERAL, needed, alone=False)
            elsewhere = [w for w in group if all(x.resource not in needs for x in w.options)]
            if needs and not slack.allowance.is_spent:
                yield from _conflicts(slack, elsewhere)


def _needs_of_conflict(slack: Slack, steps: list[Work]) -> dict[int, int]:
    """By resource, an amount with which the steps would fit. Empty if that takes too much search.

    They are first cut to a set that does not fit, but would without any one of its steps. More of
    any one of their machines ends that conflict, so none of those machines has room.
    """
    free, allowance = slack.free, slack.allowance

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
            taken[option.resource] += lots * option.usage
    fitting = [
        option.lots_within(free[option.resource] - taken[option.resource], work.lots)
        for option in work.options
    ]
    left_over = work.lots - sum(fitting)
    for option, lots in zip(work.options, fitting, strict=True):
        yield option, taken[option.resource] + (lots + left_over) * option.usage


def _blocker(slack: Slack, resource: int, option: int, needed: int, *, alone: bool) -> Blocker:
    is_machine = resource < slack.problem.machine_count
    free = slack.free[resource]
    return Blocker("machine" if is_machine else "material", resource, option, needed, free, alone)


def _rank(slack: Slack, blocker: Blocker) -> tuple[bool, bool, bool, bool, float]:
    """Parts, then what blocks alone; materials, which no move can help, before machines.

    A machine that is down says less than its alternative that is full.
    """
    is_machine = blocker.kind == "machine"
    is_down = is_machine and slack.problem.resource_capacity[blocker.number] == 0
    share_free = blocker.free / blocker.needed
    return blocker.kind != "part", not blocker.alone, is_machine, is_down, share_free
