"""What a solver is asked for on a horizon, and what it returns."""

from dataclasses import dataclass

from pmd.model.arrays import Floats
from pmd.model.horizon.schedule import Schedule
from pmd.model.solution import Improvement, StopReason


@dataclass(frozen=True, eq=False)
class HorizonPreferences:
    """What a plan may give up value for. The bound is on value alone."""

    anchor: Schedule | None = None
    """The plan whose promises to keep. It need not be feasible. A line is *worse* if by any day
    it has shipped less than there."""
    promise_cost: float = 0.0
    """What making a line worse must earn, as a share of an average line's margin. If infinite,
    no line is made worse unless the anchor no longer fits, not even for an earlier tier."""
    most_given_up: float = 1.0
    """The share of value beyond which keeping the anchor's promises is not worth it."""
    completion_bonus: float = 0.0
    """Money credited for each line that is complete on time, within every tier."""
    known_bound: float | None = None
    """The bound that was proven with the anchor, if the input has not changed since."""


@dataclass(frozen=True, eq=False)
class HorizonSolution:
    plan: Schedule
    bound: float
    stop_reason: StopReason
    seconds: float
    convergence: tuple[Improvement, ...]
    """Its `throughput` is the value of the whole horizon."""
    machine_prices: Floats
    """By machine and day: the relaxation's value of one more minute."""
    item_prices: Floats
    """By item and day: the relaxation's value of one more piece that arrives then."""
    notes: tuple[str, ...] = ()
    """Warnings for the user."""


class ReleasedWorkDoesNotFit(Exception):
    """The released lots cannot all finish on the first day, for want of these."""

    def __init__(self, machines: tuple[int, ...], items: tuple[int, ...]) -> None:
        super().__init__(machines, items)
        self.machines, self.items = machines, items
