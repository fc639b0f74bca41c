"""What a solver is asked for, and what it returns."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from pmd.model.arrays import Floats
from pmd.model.plan import Plan
from pmd.model.problem import Problem

StopReason: TypeAlias = Literal["optimal", "settled", "time_limit", "iterations"]
"""`settled`: proven best under the `Preferences`, which gave up some value."""


@dataclass(frozen=True, eq=False)
class Preferences:
    """What a plan may give up value for. The bound is on value alone."""

    anchor: Plan | None = None
    """The plan whose promises to keep. It need not be feasible. A line is *worse* if by any day
    it has shipped less than there."""
    promise_cost: float = 0.0
    """What making a line worse must earn, as a share of an average line's margin. If infinite,
    no line is made worse unless the anchor no longer fits, not even for an earlier tier."""
    most_given_up: float = 1.0
    """The share of value beyond which keeping the anchor's promises is not worth it."""
    completion_bonus: float = 0.0
    """Money credited for each line that is complete on time, within every tier."""
    least_full_lines: int = 0
    """Lines that must be filled completely, once every tier but the last has its value. Only the
    integer programme can promise this, so count the lines of the plan returned."""
    known_bound: float | None = None
    """The bound that was proven with the anchor, if the input has not changed since."""
    is_routine: bool = False
    """Only time and work have gone on since the anchor, so it stands for as long as it holds."""
    adds_substitutions: bool = True
    """If not, substitutes stand in only as far as they do in the anchor."""


class Improvement(NamedTuple):
    iteration: int
    seconds: float
    throughput: float  # the value of the whole horizon, under its stored name
    found_by: str


@dataclass(frozen=True, eq=False)
class Solution:
    plan: Plan
    bound: float
    stop_reason: StopReason
    seconds: float
    convergence: tuple[Improvement, ...]
    machine_prices: Floats
    """By machine and day: the relaxation's value of one more minute."""
    item_prices: Floats
    """By item and day: the relaxation's value of one more piece that arrives then."""
    notes: tuple[str, ...] = ()
    """Warnings for the user."""


def unpriced(problem: Problem, plan: Plan, bound: float) -> Solution:
    """The solution of a plan that no search made."""
    prices = np.zeros(problem.capacity.shape), np.zeros((problem.item_count, problem.days))
    return Solution(plan, bound, "time_limit", 0.0, (), *prices)


class ReleasedWorkDoesNotFit(Exception):
    """The released lots cannot all finish on the first day, for want of these."""

    def __init__(self, machines: tuple[int, ...], items: tuple[int, ...]) -> None:
        super().__init__(machines, items)
        self.machines, self.items = machines, items
