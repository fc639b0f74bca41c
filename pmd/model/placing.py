"""Whether a few more lots fit on what is free, and where.

Steps that share machines make this a packing problem. A greedy pass settles nearly every case,
and a branch and bound of limited size settles the close ones.
"""

import math
import time
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

SEARCH_NODES = 500
# In options looked at. Only routings of dozens of steps on shared machines use this up.
LEAST_SEARCH, SEARCH_PER_OPTION = 200_000, 2


class Option(NamedTuple):
    usage: int
    resource: int
    number: int
    setup: int = 0  # that is yet to be made

    def lots_within(self, free: int, most: int) -> int:
        if free < self.setup:
            return 0
        return min(most, (free - self.setup) // self.usage) if self.usage else most

    def takes(self, lots: int) -> int:
        return self.setup + lots * self.usage if lots else 0


class Work(NamedTuple):
    """Lots that must pass one step, on any of its options."""

    lots: int
    options: tuple[Option, ...]  # quickest first


Free: TypeAlias = Sequence[int] | Mapping[int, int]
Placement: TypeAlias = list[tuple[Option, int]]
"""Lots on each option. An option may appear more than once."""


class Allowance:
    """The search that many questions may take between them, in options looked at and in time.

    Once it is spent, they get the greedy pass alone.
    """

    def __init__(self, options: float = math.inf, deadline: float = math.inf) -> None:
        self._options, self._deadline = options, deadline
        self.spent_late = 0  # options looked at in vain after the deadline

    @classmethod
    def for_plant(cls, option_count: int, deadline: float = math.inf) -> "Allowance":
        return cls(LEAST_SEARCH + SEARCH_PER_OPTION * option_count, deadline)

    @property
    def is_spent(self) -> bool:
        return self._options <= 0 or time.monotonic() >= self._deadline

    def spend(self, steps: Sequence[Work]) -> None:
        options = sum(len(work.options) for work in steps)
        self._options -= options
        self.spent_late += options * (time.monotonic() >= self._deadline)


def lots_that_fit(work: Work, free: Free) -> int:
    """Lots that the step's options could take if nothing else were added; each counts to all."""
    return sum(option.lots_within(free[option.resource], work.lots) for option in work.options)


def place(
    steps: Sequence[Work], free: Free, allowance: Allowance, nodes: int = SEARCH_NODES
) -> Placement | None:
    """A way to run all of `steps`, or None if there is none or `nodes` tries did not find it."""
    if any(lots_that_fit(work, free) < work.lots for work in steps):
        return None
    placement = []
    for group in competing(steps):
        found = _search(group, free, allowance, nodes)
        if found is None:
            return None
        placement += found
    return placement


def competing(steps: Sequence[Work]) -> list[list[Work]]:
    """The steps in groups, so that no two groups share a resource."""
    groups: list[tuple[set[int], list[Work]]] = []
    for work in steps:
        resources, members = {option.resource for option in work.options}, [work]
        for group in [group for group in groups if not resources.isdisjoint(group[0])]:
            groups.remove(group)
            resources, members = resources | group[0], group[1] + members
        groups.append((resources, members))
    return [members for _, members in groups]


class _Node(NamedTuple):
    """A part of the search: some lots are placed, and some options are capped."""

    steps: list[Work]
    free: dict[int, int]
    caps: dict[int, int]  # by option number
    placed: Placement


def _search(steps: list[Work], free: Free, allowance: Allowance, nodes: int) -> Placement | None:
    options = [option for work in steps for option in work.options]
    stack = [_Node(steps, {option.resource: free[option.resource] for option in options}, {}, [])]
    while stack:
        node, nodes = stack.pop(), nodes - 1
        rest, stuck = place_greedily(node.steps, node.free)
        if stuck is None:
            return node.placed + rest
        allowance.spend(node.steps)
        if not nodes or allowance.is_spent:
            break
        stack += _branches(node)
    return None


def place_greedily(steps: list[Work], free: Free) -> tuple[Placement, Work | None]:
    """Steps with little choice go first, each on its quickest options.

    It stops at the first step that does not fit, and returns that too.
    """
    placement: Placement = []
    rest = {option.resource: free[option.resource] for work in steps for option in work.options}
    for work in sorted(steps, key=lambda work: len(work.options)):
        left, placed = work.lots, len(placement)
        for option in work.options:
            if lots := option.lots_within(rest[option.resource], left):
                placement.append((option, lots))
                rest[option.resource] -= option.takes(lots)
                left -= lots
        if left:
            return placement[:placed], work
    return placement, None


def _branches(node: _Node) -> Iterator[_Node]:
    """Halve the range of one option of the tightest step; nothing if the node is hopeless."""
    rooms = {
        work: {
            option: lots
            for option in work.options
            if (
                lots := option.lots_within(
                    node.free[option.resource],
                    min(work.lots, node.caps.get(option.number, work.lots)),
                )
            )
        }
        for work in node.steps
    }
    if any(sum(room.values()) < work.lots for work, room in rooms.items()):
        return
    least_needed = sum(work.lots * min(room).usage for work, room in rooms.items())
    usable = {option.resource for room in rooms.values() for option in room}
    if least_needed > sum(node.free[resource] for resource in usable):
        return

    tightest = min(rooms, key=lambda work: sum(rooms[work].values()) / work.lots)
    option, most = min(rooms[tightest].items())
    half = (most + 1) // 2
    yield node._replace(caps=node.caps | {option.number: half - 1})

    steps = [work for work in node.steps if work is not tightest]
    if half < tightest.lots:
        options = tuple(x._replace(setup=0) if x is option else x for x in tightest.options)
        steps.append(Work(tightest.lots - half, options))
    yield _Node(
        steps,
        node.free | {option.resource: node.free[option.resource] - option.takes(half)},
        node.caps | {option.number: most - half},
        [*node.placed, (option, half)],
    )
