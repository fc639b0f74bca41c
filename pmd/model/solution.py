"""What a solver is asked for, and what it returns."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from pmd.model.arrays import Counts, Floats

StopReason: TypeAlias = Literal["optimal", "settled", "time_limit", "iterations"]
"""`settled`: proven best under the `Preferences`, which gave up some throughput."""


@dataclass(frozen=True, eq=False)
class Plan:
    units: Counts  # by line
    lots: Counts  # by option, released lots included


@dataclass(frozen=True, eq=False)
class Preferences:
    """What a plan may give up throughput for. The bound is on throughput alone."""

    anchor: Plan | None = None
    """The plan to stay close to. It need not be feasible."""
    change_cost: float = 0.0
    """What adding or removing a lot must earn, as a share of an average lot's throughput."""
    most_given_up: float = 1.0
    """The share of throughput beyond which staying close to the anchor is not worth it."""
    completion_bonus: float = 0.0
    """Money credited for each line that is filled completely, within every tier."""
    least_full_lines: int = 0
    """Lines that must be filled completely, once every tier but the last has its throughput.
    Only the integer programme can promise this, so count the lines of the plan returned."""
    promise_cost: float = 0.0
    """What giving a line less than the anchor did must earn, as a share of an average line's
    margin. If infinite, no line gets less unless the anchor no longer fits."""
    known_bound: float | None = None
    """The bound that was proven with the anchor, if the input has not changed since. No line then
    gets less, unless that gains more than `most_given_up`."""


class Improvement(NamedTuple):
    iteration: int
    seconds: float
    throughput: float
    found_by: str


@dataclass(frozen=True, eq=False)
class Solution:
    plan: Plan
    bound: float
    stop_reason: StopReason
    seconds: float
    convergence: tuple[Improvement, ...]
    prices: Floats
    """By resource: the LP's value of one more minute or unit of material."""
    notes: tuple[str, ...] = ()
    """Warnings for the user."""
