"""What code that makes several solves may ask of a problem of either kind."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Generic, Self, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from pmd.model import Floats, Improvement, Plan, Preferences, Problem, Solution
from pmd.model.horizon.problem import HorizonProblem
from pmd.model.horizon.schedule import Schedule
from pmd.model.horizon.solution import HorizonPreferences, HorizonSolution
from pmd.settings import Settings

AnyProblem: TypeAlias = Problem | HorizonProblem
AnyPlan: TypeAlias = Plan | Schedule
AnyPreferences: TypeAlias = Preferences | HorizonPreferences
AnySolution: TypeAlias = Solution | HorizonSolution

ProblemT = TypeVar("ProblemT", bound=AnyProblem)
PlanT = TypeVar("PlanT", bound=AnyPlan)
PreferencesT = TypeVar("PreferencesT", bound=AnyPreferences)

_DIGITS = 13  # Sums of money that differ beyond this many digits are equal.


def rounded(money: float) -> float:
    return float(f"{money:.{_DIGITS}g}")


@dataclass(frozen=True, eq=False)
class Model(ABC, Generic[ProblemT, PlanT, PreferencesT]):
    """A problem, with the rules of its kind. The value of one day is its throughput."""

    problem: ProblemT

    is_horizon: ClassVar[bool]

    @abstractmethod
    def solve(
        self,
        settings: Settings,
        start: PlanT | None = None,
        preferences: PreferencesT | None = None,
        progress: Callable[[Improvement], None] | None = None,
        notify: Callable[[str], None] | None = None,
    ) -> AnySolution: ...

    @abstractmethod
    def staying_close(self, plan: PlanT | None, settings: Settings) -> PreferencesT:
        """Preferences under which a change to the plan must earn what a replan's must."""

    @abstractmethod
    def paying_bonus(
        self, bonus: float, best: PlanT, start: PlanT | None, preferences: PreferencesT | None
    ) -> tuple[ProblemT, PlanT | None, PreferencesT]:
        """A solve that pays for each full line, and leaves the protected tiers as in `best`.

        A bonus is paid in every tier, and would otherwise trade theirs away. Its plans carry over
        to this problem; its bounds do not.
        """

    @abstractmethod
    def top_up(self, plan: PlanT) -> PlanT:
        """The plan, with whatever can be added to it without a search."""

    @property
    @abstractmethod
    def size(self) -> int:
        """About how many choices there are to make."""

    @property
    @abstractmethod
    def protected_tiers(self) -> int:
        """How many tiers, from the first on, give up nothing for more full lines."""

    @abstractmethod
    def line_values(self, plan: PlanT) -> Floats:
        """What each line earns."""

    @abstractmethod
    def by_tier(self, plan: PlanT) -> tuple[float, ...]:
        """What each tier earns. The greater tuple is the better plan."""

    @abstractmethod
    def is_full(self, plan: PlanT) -> NDArray[np.bool_]:
        """By line: whether it ships completely, and in a horizon on time."""

    @abstractmethod
    def value(self, plan: PlanT) -> float: ...

    def full_lines(self, plan: PlanT) -> int:
        return int(self.is_full(plan).sum())

    # The rest compares variants of one plant, which differ only in their capacities, in their
    # supply of what is bought, and in order lines added at the end.

    @abstractmethod
    def adopt(self, plan: PlanT, shared_lines: int) -> PlanT:
        """Another variant's plan, with nothing for the lines after those that both have."""

    @abstractmethod
    def has_room_for(self, plan: PlanT) -> bool:
        """Whether a plan that is feasible in another variant is feasible in this one."""

    @abstractmethod
    def has_lines_of(self, other: Self) -> bool:
        """Whether the order lines are the same, their tiers aside."""

    @abstractmethod
    def has_capacity_of(self, other: Self) -> bool:
        """Whether it has at least as much, everywhere."""

    def _shares(self, other: Self, *arrays: str) -> bool:
        return all(
            np.array_equal(getattr(self.problem, name), getattr(other.problem, name))
            for name in arrays
        )
