"""One day of products, parts and materials, in the terms of the one-day search."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pmd.model import Improvement, StopReason
from pmd.model.arrays import Amounts, Counts, Floats, owners, totals


@dataclass(frozen=True, eq=False)
class DayProblem:
    """Machines and materials are both *resources*, machines first. A lot passes every *step* of its
    part, on one of the step's *options*. Drawing a material is a step with a single option, after
    the routing's steps. A part with no steps cannot be made.

    Entries `x_start[i]` to `x_start[i + 1]` of the `x_` arrays belong to owner `i`.
    """

    scale: int

    line_product: Counts
    line_quantity: Counts
    line_minimum: Counts
    line_margin: Floats
    line_tier: Counts  # 0 is served first; no number is skipped
    line_due: Counts  # the rank of its due date, which settles ties

    product_stock: Counts
    bom_start: Counts  # by product
    bom_part: Counts
    bom_quantity: Amounts

    part_lot_size: Counts
    part_stock: Amounts
    step_start: Counts  # by part

    option_start: Counts  # by step
    option_resource: Counts
    option_usage: Amounts  # per lot
    option_released: Counts

    machine_count: int
    resource_capacity: Amounts

    @property
    def tier_count(self) -> int:
        return int(self.line_tier.max(initial=0)) + 1

    @cached_property
    def bom_product(self) -> Counts:
        return owners(self.bom_start)

    @cached_property
    def step_part(self) -> Counts:
        return owners(self.step_start)

    @cached_property
    def option_step(self) -> Counts:
        return owners(self.option_start)

    @cached_property
    def option_part(self) -> Counts:
        return self.step_part[self.option_step]

    def throughput_by_tier(self, units: Counts) -> Floats:
        return totals(self.line_tier, units * self.line_margin, self.tier_count)

    def as_floats(self, amounts: Amounts) -> Floats:
        """Amounts in the plant's own units, to the nearest float."""
        return np.asarray(amounts / self.scale, np.float64)


@dataclass(frozen=True, eq=False)
class DayPlan:
    units: Counts  # by line
    lots: Counts  # by option, released lots included


@dataclass(frozen=True, eq=False)
class DayPreferences:
    """As `Preferences`, with the anchor in these terms."""

    anchor: DayPlan | None = None
    change_cost: float = 0.0
    """What adding or removing a lot must earn, as a share of an average lot's throughput."""
    most_given_up: float = 1.0
    completion_bonus: float = 0.0
    least_full_lines: int = 0
    promise_cost: float = 0.0
    known_bound: float | None = None


@dataclass(frozen=True, eq=False)
class DaySolution:
    plan: DayPlan
    bound: float
    stop_reason: StopReason
    seconds: float
    convergence: tuple[Improvement, ...]
    prices: Floats
    """By resource: the LP's value of one more minute or unit of material."""
    notes: tuple[str, ...] = ()


class ReleasedLotsDoNotFit(Exception):
    """The released lots cannot all finish their routings within these resources."""

    def __init__(self, resources: tuple[int, ...]) -> None:
        super().__init__(resources)
        self.resources = resources
